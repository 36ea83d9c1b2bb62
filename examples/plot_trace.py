"""Plot a trace's convergence and multipliers: python3 plot_trace.py TRACE.h5 OUT.png"""
import sys

import h5py
import matplotlib

matplotlib.use("Agg")
import matplotlib.pyplot as plt  # noqa: E402


def plot(trace_path: str, picture_path: str) -> None:
    with h5py.File(trace_path) as trace:
        kkt = trace["iterates/kkt"][:]
        mu = trace["iterates/mu"][:]
        names = trace["constraints/name"].asstr()[:]
        title = trace.attrs["problem"]

    figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.5), layout="constrained")
    left.semilogy(kkt, marker=".")
    left.set(xlabel="iteration", ylabel="KKT residual")
    lines = right.semilogy(abs(mu))
    right.set(xlabel="iteration", ylabel="multiplier")
    for text in [*right.legend(lines, names).get_texts(), figure.suptitle(title)]:
        text.set_parse_math(False)  # a $ in a name is not TeX
    figure.savefig(picture_path)


if __name__ == "__main__":
    plot(sys.argv[1], sys.argv[2])
