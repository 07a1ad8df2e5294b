// All that the addon needs from the compiler's start files: the handle under which static destructors are registered.
extern "C" {
void* __dso_handle = &__dso_handle;
}
