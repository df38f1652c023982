/* The few things that arm_fir_q15 needs of CMSIS-Core, from the compiler's own intrinsics. */
#include <arm_acle.h>
#include <stdint.h>

#define __STATIC_INLINE static inline
#define __STATIC_FORCEINLINE static inline __attribute__((always_inline))
#define __ALIGNED(x) __attribute__((aligned(x)))
#define __WEAK __attribute__((weak))
#define __CLZ(x) ((uint8_t)__builtin_clz(x))

#ifdef __ARM_FEATURE_DSP
#define __SSAT __ssat
#define __QADD __qadd
#define __QSUB __qsub
#define __SMLALD __smlald
#define __SMLALDX __smlaldx
__STATIC_FORCEINLINE uint32_t pack(uint32_t low, uint32_t high, int shift)
{
    uint32_t packed;
    __asm__("pkhbt %0, %1, %2, lsl %3" : "=r"(packed) : "r"(low), "r"(high), "I"(shift));
    return packed;
}
#define __PKHBT pack
#else
__STATIC_FORCEINLINE int32_t __SSAT(int32_t value, uint32_t bits)
{
    const int32_t most = (int32_t)((1u << (bits - 1)) - 1);
    return value > most ? most : value < -most - 1 ? -most - 1 : value;
}
#endif
