//! Halo exchange: copies part of an iterate from one tile of a picture to the next.
#![expect(unsafe_code)]

use super::model::Model;
use super::pass::View;
use crate::kernels::layout::{Arrays, At, FieldId};
use crate::kernels::simd::Precision;
use crate::picture::Area;

/// The view's own picture in an area whose corner is even, and the dual variable of the groups that belong there.
/// A group is copied whole, so a feasible dual variable stays feasible.
pub(crate) fn read_halo(arrays: &Arrays, model: Model, view: &View, area: &Area) -> Vec<f64> {
    let mut values = Vec::new();
    for_each_place(arrays, model, view, area, &mut |field, channel, at| {
        // SAFETY: the place is inside the picture, and writers borrow the arrays mutably.
        values.push(unsafe {
            match arrays.grid.precision {
                Precision::Single => arrays[field].get::<f32>(channel, at),
                Precision::Double => arrays[field].get::<f64>(channel, at),
            }
        });
    });
    values
}

/// The reverse, for the same pixels of the whole picture.
pub(crate) fn write_halo(arrays: &mut Arrays, model: Model, view: &View, area: &Area, values: &[f64]) {
    let (arrays, mut values) = (&*arrays, values.iter());
    for_each_place(arrays, model, view, area, &mut |field, channel, at| {
        let value = *values.next().expect("both tiles hold the whole halo");
        // SAFETY: the place is inside the picture, and nothing else is running.
        unsafe {
            match arrays.grid.precision {
                Precision::Single => arrays[field].set::<f32>(channel, at, value),
                Precision::Double => arrays[field].set::<f64>(channel, at, value),
            }
        }
    });
    assert!(values.next().is_none(), "both tiles hold the whole halo");
}

fn for_each_place(
    arrays: &Arrays,
    model: Model,
    view: &View,
    area: &Area,
    visit: &mut dyn FnMut(FieldId, usize, At),
) {
    let grid = &arrays.grid;
    let [strips, lanes] = grid.squares_of(area);
    for strip in strips {
        let edges = model.edges(strip).map(|edge| (view.dual[edge.part], edge.owner));
        let corners = [0, 1, 2, 3].map(|corner| (2 * strip as isize + corner / 2, corner % 2));
        let pixels = view.primal.into_iter().flat_map(|(field, _)| corners.map(|at| (field, at)));
        for (field, (y, x)) in edges.into_iter().chain(pixels) {
            for at in lanes.clone().map(|lane| (y, x + 2 * lane as isize)).filter(|&at| grid.contains(at)) {
                (0..grid.shape.channels).for_each(|channel| visit(field, channel, at));
            }
        }
    }
}
