"""An NCP function: psi(s, mu) is zero exactly when the slack s and the multiplier mu are both
nonnegative and one of them is zero. This one is the Fischer-Burmeister function."""
import math

import qpfree


class Mine(qpfree.Ncp):
    """My NCP function."""
    name = "@NAME@"

    def evaluate(self, s: float, mu: float) -> tuple[float, float, float]:
        """psi and its derivatives, on the whole plane."""
        r = math.hypot(s, mu)
        return (r - s - mu, s / r - 1, mu / r - 1) if r > 0 else (0, -1, -1)

    def weights(self, s: float, mu: float) -> tuple[float, float]:
        """xi >= 0 and eta <= 0. These are -by_s and -sqrt(-2 by_mu), without cancellation."""
        r = math.hypot(s, mu)
        return mu * mu / (r * (r + s)), -s * math.sqrt(2 / (r * (r + mu)))
