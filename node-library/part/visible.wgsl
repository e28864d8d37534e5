struct Shares {
    visible: f32,
    left: f32,
}

fn eval(mask: f32, open: f32) -> Shares {
    return Shares(open * mask, open * (1.0 - mask));
}
