// Front-to-back compositing: the share of a layer that is visible, and the share left for those below it.

struct Shares {
    visible: f32,
    left: f32,
}

fn eval(mask: f32, open: f32) -> Shares {
    return Shares(open * mask, open * (1.0 - mask));
}
