// A marched ray's state is its distance, its height above the ground there, its steps so far, and one of these.

const MARCHING = 0.0;
const HIT_GROUND = 1.0;
const HIT_WALL = 2.0;
const HIT_NOTHING = 3.0;
