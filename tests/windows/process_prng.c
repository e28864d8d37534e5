/* bcryptprimitives.dll for Wine 8, which lacks the one function in it that Rust's standard library calls. */

#include <windows.h>
#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *data, SIZE_T length) {
    return RtlGenRandom(data, (ULONG)length);
}
