"""HiGHS on a `Matrix`."""

import highspy
import numpy as np

from pmd.solvers.matrix import Matrix


def load(matrix: Matrix, *, whole: bool) -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.passModel(
        len(matrix.gain),
        len(matrix.limit),
        len(matrix.column),
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMaximize),
        0.0,
        matrix.gain,
        matrix.lower,
        matrix.upper,
        np.where(matrix.is_equation, matrix.limit, -np.inf),
        matrix.limit,
        matrix.row_start.astype(np.int32),
        matrix.column.astype(np.int32),
        matrix.coefficient,
        (matrix.is_whole & whole).astype(np.int32),
    )
    return highs
