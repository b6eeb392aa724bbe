"""One side of the comparison in `speed.py`. It runs in the environment of the library that it is given.

python benchmarks/features.py limbsim|libemg
"""

import json
import sys
import tracemalloc
from collections.abc import Callable
from typing import Any

import numpy as np
from common import best_time

RATE_HZ, CHANNELS, LENGTH, STEP, CLASSES = 2560, 6, 384, 128, 7
Work = Callable[[Any], Any]


def with_limbsim(training: Any, labels: Any) -> tuple[Work, Work]:
    from limbsim.controllers.emg.classifier import Classifier
    from limbsim.controllers.signals.features import Extractor

    extract = Extractor(LENGTH, STEP)

    def features(values: Any) -> Any:
        return extract(values).reshape(-1, 4 * CHANNELS)

    classifier = Classifier("lda", {}, 0)
    classifier.fit(features(training), labels)
    return features, lambda window: classifier.predict(features(window)[0])


def with_libemg(training: Any, labels: Any) -> tuple[Work, Work]:
    from libemg.emg_predictor import EMGClassifier
    from libemg.feature_extractor import FeatureExtractor
    from libemg.utils import get_windows

    extractor, classifier = FeatureExtractor(), EMGClassifier("LDA")

    def features(values: Any) -> Any:
        return extractor.extract_features(
            ["MAV", "WL", "ZC", "SSC"], get_windows(values, LENGTH, STEP), array=True
        )

    classifier.fit({"training_features": features(training), "training_labels": labels})
    # What its online classifier does with a window.
    return features, lambda window: int(classifier.model.predict_proba(features(window)).argmax())


def main() -> None:
    rng = np.random.default_rng(0)
    motions = np.arange(600 * RATE_HZ) // (3 * RATE_HZ) % CLASSES
    recording = rng.normal(size=(len(motions), CHANNELS)) * rng.uniform(0.5, 2, (CLASSES, CHANNELS))[motions]
    training = recording[: 42 * RATE_HZ]
    labels = motions[LENGTH // 2 :: STEP][: (len(training) - LENGTH) // STEP + 1]
    features, decide = {"limbsim": with_limbsim, "libemg": with_libemg}[sys.argv[1]](training, labels)
    windows = [recording[start : start + LENGTH] for start in range(0, 1000 * 1500, 1500)]
    result = {
        "decision_s": best_time(lambda: [decide(window) for window in windows], 5) / len(windows),
        "recording_s": best_time(lambda: features(recording), 5),
        "decisions": [decide(window) for window in windows],
    }
    tracemalloc.start()
    result["sums"] = features(recording).sum(axis=0).tolist()
    result["recording_mb"] = tracemalloc.get_traced_memory()[1] / 1e6
    print(json.dumps(result))


if __name__ == "__main__":
    main()
