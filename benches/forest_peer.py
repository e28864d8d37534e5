"""Prints the seconds that scikit-learn's forest takes to train and to predict, on what real_world.rs has left."""

import json
import sys
import time
from pathlib import Path

import numpy as np
from sklearn.ensemble import RandomForestClassifier


def main(folder: Path, features: int) -> None:
    training = np.fromfile(folder / "training", np.uint8).reshape(-1, features + 1)
    pixels = np.fromfile(folder / "pixels", np.uint8).reshape(-1, features).astype(np.float32)
    examples = training[:, 1:].astype(np.float32)
    forest = RandomForestClassifier(80, min_samples_split=6, n_jobs=-1, random_state=0)
    began = time.perf_counter()
    forest.fit(examples, training[:, 0])
    trained = time.perf_counter()
    forest.predict(pixels)
    print(json.dumps([trained - began, time.perf_counter() - trained]))


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
