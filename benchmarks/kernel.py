"""Kernel ridge regression as a controller plugin: a yardstick on the estimators' own frames and folds."""

from collections.abc import Sequence

import numpy as np
from sklearn.kernel_ridge import KernelRidge

from limbsim.controllers.estimation.estimator import Estimator, EstimatorSettings
from limbsim.controllers.estimation.frames import Series
from limbsim.controllers.estimation.regressor import Regressor
from limbsim.experiments import register


class KernelSettings(EstimatorSettings):
    learns_validation: bool = True


class KernelRegressor(Regressor):
    def _learn(self, training: Sequence[Series], validation: Sequence[Series]) -> dict:
        used = [*training, *validation * self.settings.learns_validation]
        inputs, truth = np.vstack([s.inputs for s in used]), np.vstack([s.truth for s in used])
        self._kernel = KernelRidge(alpha=0.1, kernel="rbf", gamma=0.5 / inputs.shape[1]).fit(inputs, truth)
        return {}

    def _estimate(self, inputs: np.ndarray) -> np.ndarray:
        return self._kernel.predict([inputs])[0]


@register("kernel")
class Kernel(Estimator[KernelSettings]):
    method = KernelRegressor
