/* A Vulkan driver that passes everything to the one named by REAL_DRIVER, until the file named by LOSS_TRIGGER exists.
 * From then on every device is lost, as after a driver's reset. */

#include <dlfcn.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define DEVICE_LOST (-4)

typedef void *(*Lookup)(void *, const char *);
typedef int (*Submit)(void *, uint32_t, const void *, void *);

static Lookup real_device_lookup;
static Submit real_submit;

static void *real(const char *name) {
    return dlsym(dlopen(getenv("REAL_DRIVER"), RTLD_NOW), name);
}

static int submit(void *queue, uint32_t count, const void *batches, void *fence) {
    return access(getenv("LOSS_TRIGGER"), F_OK) == 0 ? DEVICE_LOST : real_submit(queue, count, batches, fence);
}

static void *device_lookup(void *device, const char *name) {
    void *found = real_device_lookup(device, name);
    if (strcmp(name, "vkQueueSubmit") != 0) return found;
    real_submit = (Submit)found;
    return submit;
}

void *vk_icdGetInstanceProcAddr(void *instance, const char *name) {
    void *found = ((Lookup)real("vk_icdGetInstanceProcAddr"))(instance, name);
    if (strcmp(name, "vkGetDeviceProcAddr") != 0 || !found) return found;
    real_device_lookup = (Lookup)found;
    return device_lookup;
}

int vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version) {
    return ((int (*)(uint32_t *))real("vk_icdNegotiateLoaderICDInterfaceVersion"))(version);
}
