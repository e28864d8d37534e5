/* Compiles an exported HLSL file with the dxcompiler.dll beside this program, giving it nothing but the profile and
 * the entry point. MinGW has no dxcapi.h, so the few COM methods that are used are declared here. */

#include <stdio.h>
#include <windows.h>

typedef struct { const void *text; SIZE_T length; UINT code_page; } Source;

/* Each table of methods starts with the three of IUnknown. */
typedef struct Blob { struct {
    void *unknown[3];
    const char *(*GetBufferPointer)(struct Blob *);
    SIZE_T (*GetBufferSize)(struct Blob *);
} *methods; } Blob;

typedef struct Result { struct {
    void *unknown[3];
    HRESULT (*GetStatus)(struct Result *, HRESULT *);
    HRESULT (*GetResult)(struct Result *, Blob **);
    HRESULT (*GetErrorBuffer)(struct Result *, Blob **);
} *methods; } Result;

typedef struct Compiler { struct {
    void *unknown[3];
    HRESULT (*Compile)(struct Compiler *, const Source *, LPCWSTR *, UINT32, void *, const GUID *, Result **);
} *methods; } Compiler;

typedef HRESULT (*CreateInstance)(const GUID *, const GUID *, Compiler **);

static const GUID DXC_COMPILER = {0x73e22d93, 0xe6ce, 0x47f3, {0xb5, 0xbf, 0xf0, 0x66, 0x4f, 0x39, 0xc1, 0xb0}};
static const GUID COMPILER_3 = {0x228b4687, 0x5a6a, 0x4730, {0x90, 0x0c, 0x97, 0x02, 0xb2, 0x20, 0x3f, 0x54}};
static const GUID OPERATION_RESULT = {0xcedb484a, 0xd4e9, 0x445a, {0xb9, 0x91, 0xca, 0x21, 0xca, 0x15, 0x7d, 0xc2}};

static int fail(const char *reason) {
    fprintf(stderr, "%s\n", reason);
    return 1;
}

int main(int count, char **arguments) {
    static char text[1 << 24];
    FILE *file = count == 2 ? fopen(arguments[1], "rb") : NULL;
    if (!file) return fail("usage: compile_hlsl FILE");
    Source source = {text, fread(text, 1, sizeof text, file), CP_UTF8};

    HMODULE library = LoadLibraryA("dxcompiler.dll");
    CreateInstance create = library ? (CreateInstance)(void *)GetProcAddress(library, "DxcCreateInstance") : NULL;
    Compiler *compiler;
    if (!create || FAILED(create(&DXC_COMPILER, &COMPILER_3, &compiler))) return fail("cannot load dxcompiler.dll");

    LPCWSTR flags[] = {L"-T", L"ps_6_0", L"-E", L"terrain_fragment"};
    Result *result;
    HRESULT status;
    Blob *messages = NULL;
    if (FAILED(compiler->methods->Compile(compiler, &source, flags, 4, NULL, &OPERATION_RESULT, &result)))
        return fail("DXC refused the call");
    result->methods->GetStatus(result, &status);
    result->methods->GetErrorBuffer(result, &messages);
    if (messages && messages->methods->GetBufferSize(messages) > 1)
        fprintf(stderr, "%.*s\n", (int)messages->methods->GetBufferSize(messages), messages->methods->GetBufferPointer(messages));
    return FAILED(status);
}
