//! Groups arguments by the branch that they take.
//!
//! Eight lanes evaluate every branch that one of them takes, so arguments in disorder cost twice the time. With
//! AVX2 it pays to put them in order first.

use super::InstructionSet;

/// Replaces each lane by a value that depends on it alone.
type Map<'a> = &'a dyn Fn(&mut [[f64; 8]]);

/// Applies `map` to `chunks`. Where it pays, they are first parted into the inside and the outside of each of `ranges`.
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub(crate) fn grouped(set: InstructionSet, ranges: &[[f64; 2]], chunks: &mut [[f64; 8]], map: Map<'_>) {
    #[cfg(target_arch = "x86_64")]
    if let (pulp::Arch::V3(simd), [inner, others @ ..]) = (set.arch, ranges) {
        for block in chunks.chunks_mut(avx2::BLOCK) {
            avx2::map_block(simd, *inner, block, &|groups| grouped(set, others, groups, map));
        }
        return;
    }
    map(chunks);
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::{__m256d, _CMP_LT_OQ};

    use bytemuck::cast;
    use pulp::x86::V3;
    use pulp::{Simd, WithSimd};

    /// The chunks of eight that are grouped together.
    pub const BLOCK: usize = 64;
    /// The chunks whose disorder stands for that of the block.
    const SAMPLE: usize = 4;

    /// For each mask of inner lanes, the permutation that moves them to the front, and its inverse, in halves of lanes.
    const PERMUTATIONS: [[[u32; 8]; 2]; 16] = {
        let (mut table, mut k) = ([[[0; 8]; 2]; 16], 0);
        while k < 16 * 8 {
            let (mask, half) = (k / 8, k % 8);
            let before = (1_usize << (half / 2)) - 1;
            let ahead = if mask >> (half / 2) & 1 == 1 { mask & before } else { mask | before };
            let place = 2 * ahead.count_ones() as usize + half % 2;
            (table[mask][0][place], table[mask][1][half]) = (half as u32, place as u32);
            k += 1;
        }
        table
    };

    pub fn map_block(simd: V3, inner: [f64; 2], block: &mut [[f64; 8]], map: &dyn Fn(&mut [[f64; 8]])) {
        let is_inner = |x: &f64| inner[0] < *x && *x < inner[1];
        let is_mixed = |chunk: &&[f64; 8]| chunk.iter().any(is_inner) && !chunk.iter().all(is_inner);
        if block.len() < 4 * SAMPLE || 2 * block[..SAMPLE].iter().filter(is_mixed).count() < SAMPLE {
            return map(block);
        }
        // Whole registers are stored at both ends. The spare chunk keeps them from overwriting each other.
        let groups = &mut [[0.0; 8]; BLOCK + 1][..=block.len()];
        Simd::vectorize(simd, Move::<false> { simd, inner, block, groups });
        map(groups);
        Simd::vectorize(simd, Move::<true> { simd, inner, block, groups });
    }

    /// Copies the inner arguments of `block` to the front of `groups` and the others to its end, or with `BACK`
    /// replaces each argument by what now stands in its place there.
    struct Move<'a, const BACK: bool> {
        simd: V3,
        inner: [f64; 2],
        block: &'a mut [[f64; 8]],
        groups: &'a mut [[f64; 8]],
    }

    impl<const BACK: bool> WithSimd for Move<'_, BACK> {
        type Output = ();

        #[inline(always)]
        fn with_simd<S: Simd>(self, _: S) {
            let (avx, groups) = (self.simd.avx, self.groups.as_flattened_mut());
            let [low, high]: [__m256d; 2] = cast([[self.inner[0]; 4], [self.inner[1]; 4]]);
            let (mut front, mut back) = (0, groups.len() - 4);
            for lanes in self.block.as_flattened_mut().as_chunks_mut::<4>().0 {
                let x = cast(*lanes);
                let is_inner = avx._mm256_and_pd(
                    avx._mm256_cmp_pd::<_CMP_LT_OQ>(low, x),
                    avx._mm256_cmp_pd::<_CMP_LT_OQ>(x, high),
                );
                let mask = avx._mm256_movemask_pd(is_inner) as usize;
                let permutation = PERMUTATIONS[mask][usize::from(BACK)];
                if BACK {
                    let inner = permute(self.simd, &groups[front..][..4], permutation);
                    let outer = permute(self.simd, &groups[back..][..4], permutation);
                    *lanes = cast(avx._mm256_blendv_pd(cast(outer), cast(inner), is_inner));
                } else {
                    let ordered = permute(self.simd, lanes, permutation);
                    groups[front..][..4].copy_from_slice(&ordered);
                    groups[back..][..4].copy_from_slice(&ordered);
                }
                let count = mask.count_ones() as usize;
                (front, back) = (front + count, back + count - 4);
            }
        }
    }

    #[inline(always)]
    fn permute(simd: V3, x: &[f64], halves: [u32; 8]) -> [f64; 4] {
        cast(simd.avx2._mm256_permutevar8x32_ps(cast([x[0], x[1], x[2], x[3]]), cast(halves)))
    }
}
