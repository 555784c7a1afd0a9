//! Times the kernels, for `npm run bench`.

fn main() {
    overrelax::print_kernel_timings();
}
