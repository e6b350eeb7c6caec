"""Writes ../data.csv as pandas, NumPy and SciPy users do. check.py explains the names."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd  # type: ignore
import scipy.io  # type: ignore
import scipy.sparse  # type: ignore


def show(name: str, value: object) -> None:
    Path(name).write_text(f"{value}\n")


def write_frame(kind: str, frame: Any) -> None:
    unnamed = frame.rename_axis(index=None, columns=None)
    for way, table in {"named": frame, "unnamed": unnamed, "numbered": pd.DataFrame(frame.to_numpy())}.items():
        name = f"{kind}-{way}"
        table.to_csv(f"{name}.csv")
        table.to_csv(f"{name}.tsv", sep="\t")
        table.to_csv(f"{name}-spaces.txt", sep=" ")
        table.to_csv(f"{name}-european.csv", sep=";", decimal=",")
        table.to_csv(f"{name}-nolabels.csv", index=False)
        table.to_csv(f"{name}-nolabels-spaces.txt", index=False, sep=" ")
        table.to_csv(f"{name}-noheader.csv", header=False)
        table.to_csv(f"{name}-noheader-nolabels.csv", header=False, index=False)
        show(f"{name}-printed.txt", table)
        show(f"{name}-printed-string.txt", table.to_string())
        show(f"{name}-printed-wrapped.txt", table.to_string(line_width=24))
        show(f"{name}-printed-nolabels.txt", table.to_string(index=False))
        show(f"{name}-printed-wrapped-nolabels.txt", table.to_string(index=False, line_width=24))
    for packing in ("gz", "bz2", "xz", "zip"):
        frame.to_csv(f"{kind}-packed.csv.{packing}")
    frame.reset_index().to_csv(f"{kind}-reset.csv", index=False)
    frame.rename_axis(index="plate").to_csv(f"{kind}-renamed.csv")
    frame.to_json(f"{kind}-columns.json")
    frame.to_json(f"{kind}-values.json", orient="values")
    frame.to_pickle(f"{kind}-frame.pickle")
    frame.stack().to_csv(f"{kind}-long-stacked.csv")


def write_array(kind: str, array: Any) -> None:
    name = f"{kind}-noheader-nolabels"
    np.savetxt(f"{name}-savetxt.txt", array)
    np.savetxt(f"{name}-commented.csv", array, delimiter=",", fmt="%.12g", header="written by NumPy")
    np.save(f"{name}.npy", array)
    np.savez(f"{name}.npz", array)
    np.savez_compressed(f"{name}-several.npz", table=array, seed=1, names=["a", "b"])
    scipy.io.savemat(f"{name}.mat", {"W": array})
    scipy.io.savemat(f"{name}-packed.mat", {"note": "a table", "W": array}, do_compression=True)
    scipy.io.savemat(f"{name}-v4.mat", {"W": array}, format="4")
    show(f"{name}-printed.txt", array)
    show(f"{name}-printed-repr.txt", repr(array))
    show(f"{name}-printed-titled.txt", f"The table\n{array}")
    show(f"{name}-list.txt", array.tolist())


def write_sparse(kind: str, array: Any) -> None:
    for layout in ("csr", "csc", "coo", "bsr"):
        scipy.sparse.save_npz(f"{kind}-{layout}.npz", scipy.sparse.coo_matrix(array).asformat(layout))
    scipy.io.savemat(f"{kind}-sparse.mat", {"W": scipy.sparse.csc_matrix(array)})
    scipy.io.mmwrite(f"{kind}-sparse.mtx", scipy.sparse.coo_matrix(array))


def write_summaries(data: Any) -> None:
    x, y = data.truth, data.pred
    margins = pd.crosstab(x, y, margins=True)
    margins.to_csv("counts-margins.csv")
    margins.to_csv("counts-margins-nolabels.csv", index=False)
    margins.to_csv("counts-margins-noheader.csv", header=False)
    margins.to_csv("counts-margins-noheader-nolabels.csv", header=False, index=False)
    show("counts-margins-printed.txt", margins.to_string())
    first = margins.iloc[np.roll(range(margins.shape[0]), 1), np.roll(range(margins.shape[1]), 1)]
    first.to_csv("counts-margins-first.csv")
    first.iloc[1:].to_csv("counts-margin-column-first.csv")
    first.iloc[1:].to_csv("counts-margin-column-first-nolabels.csv", index=False)
    first.iloc[:, 1:].to_csv("counts-margin-row-first.csv")
    pd.crosstab(x, y, margins=True, margins_name="Gesamt").to_csv("counts-margins-renamed.csv")
    pd.crosstab(x, y, normalize="index", margins=True).to_csv("matrix-margins.csv")
    pd.crosstab(y, x, normalize="columns", margins=True).to_csv("matrix-margins-transposed.csv")
    pd.crosstab(y, x, normalize="columns").to_csv("matrix-transposed.csv")
    pd.crosstab(x, y, normalize="all").to_csv("counts-joint.csv")
    pd.crosstab(x, y, normalize="all", margins=True).to_csv("counts-joint-margins.csv")
    (100 * pd.crosstab(x, y, normalize="index")).to_csv("counts-percent.csv")
    pd.crosstab(x.to_numpy(), y.to_numpy()).to_csv("counts-of-arrays.csv")
    pd.crosstab(x, y).reset_index().to_csv("counts-reset-with-index.csv")
    data.assign(n=1).pivot_table(index="truth", columns="pred", values=["n"], aggfunc="sum").to_csv("counts-pivot.csv")
    codes = x.astype("category").cat.codes
    for way, outer in {"text": (codes // 2).map({0: "first", 1: "second"}), "numbers": codes // 2}.items():
        levels = pd.crosstab([outer.rename("group"), (codes % 2).rename("member")], y)
        levels.to_csv(f"counts-two-levels-{way}.csv")
        show(f"counts-two-levels-{way}-printed.txt", levels.to_string())
    needless = pd.crosstab([x, (7 * codes % 5).rename("batch")], y)
    needless.to_csv("counts-two-levels-needless.csv")
    needless.rename_axis(index=[None, None]).to_csv("counts-two-levels-unnamed.csv")
    data.groupby(["truth", "pred"]).size().reset_index(name="n").to_csv("counts-long-sizes.csv", index=False)
    data.groupby(["truth", "pred"]).size().reset_index(name="n").to_csv("counts-long-sizes-index.csv")
    data.value_counts().to_csv("counts-long-values.csv")
    data.value_counts().to_csv("counts-long-noheader.csv", header=False)
    show("counts-long-printed.txt", data.value_counts())


def write_samples(data: Any) -> None:
    data.to_csv("samples-index.csv")
    data.to_csv("samples-nolabels.csv", index=False)
    data.to_csv("samples-nolabels.tsv", index=False, sep="\t")
    data.to_csv("samples-nolabels-european.csv", index=False, sep=";", decimal=",")
    data.to_csv("samples-noheader-nolabels.csv", index=False, header=False)
    data.to_csv("samples-nolabels.csv.xz", index=False)
    data.sample(frac=1, random_state=1).to_csv("samples-shuffled-index.csv")
    show("samples-printed.txt", data)
    show("samples-printed-string.txt", data.to_string())
    show("samples-printed-nolabels.txt", data.to_string(index=False))
    codes = np.column_stack([data[column].astype("category").cat.codes for column in data])
    pd.DataFrame(codes).to_csv("samples-numbered-nolabels.csv", index=False)
    pd.DataFrame(data.to_numpy()).to_csv("samples-numbered-nolabels-spaces.txt", index=False, sep=" ")
    np.save("samples-noheader-nolabels.npy", codes)
    np.savez("samples-noheader-nolabels.npz", codes)
    np.savetxt("samples-noheader-nolabels-savetxt.txt", codes)


def write_reports(counts: Any) -> None:
    show("counts-report.md", counts.to_markdown())
    show("counts-report-bold.md", counts.applymap(lambda count: f"**{count}**").to_markdown())
    show("counts-report.tex", counts.style.to_latex(hrules=True))
    show("counts-report-bold.tex", counts.style.highlight_max(axis=1, props="textbf:--rwrap").to_latex(caption="Run 1"))
    totals = counts.sum(axis=1)
    counts.assign(Anzahl=totals).to_csv("counts-report-totals.csv")
    counts.assign(recall=counts.max(axis=1) / totals).to_csv("counts-report-scored.csv")
    counts.assign(truth=[f"class {name}" for name in counts.index]).to_csv("counts-report-labels-last-nolabels.csv", index=False)


def write_observations(data: Any) -> None:
    data.to_json("samples-records.json", orient="records", indent=1)
    data.to_json("samples-records.jsonl", orient="records", lines=True)
    data.to_json("samples-values.json", orient="values")
    lists = {str(name): group.pred.tolist() for name, group in data.groupby("truth")}
    Path("columns-lists.json").write_text(json.dumps(lists))
    by_row = pd.DataFrame.from_dict(lists, orient="index")
    for kind, frame in {"rows": by_row, "columns": by_row.T}.items():
        frame.to_csv(f"{kind}-frame.csv")
        frame.to_csv(f"{kind}-frame-nolabels.tsv", sep="\t", index=False)
        frame.to_csv(f"{kind}-frame-noheader.csv", header=False)
        frame.to_csv(f"{kind}-frame-noheader-nolabels.csv", header=False, index=False)


def write_costs(names: Any) -> None:
    values = np.arange(1.0, len(names) + 1)
    for way, series in {"numbered": pd.Series(values), "named": pd.Series(values, index=names, name="cost")}.items():
        series.to_csv(f"cost-{way}.csv")
        series.to_csv(f"cost-{way}-nolabels.csv", index=False)
        series.to_csv(f"cost-{way}-noheader.csv", header=False)
        show(f"cost-{way}-printed.txt", series)
        show(f"cost-{way}-printed-frame.txt", series.to_frame())
    write_array("cost", values)


def main() -> None:
    data = pd.read_csv("../data.csv")
    inputs, outputs = (pd.read_csv(f"../{side}.txt", header=None)[0].tolist() for side in ("inputs", "outputs"))
    counts = pd.crosstab(data.truth, data.pred).loc[inputs, outputs]
    for kind, frame in {"counts": counts, "matrix": counts.div(counts.sum(axis=1), axis=0)}.items():
        write_frame(kind, frame)
        write_array(kind, frame.to_numpy())
        write_sparse(kind, frame.to_numpy())
    write_summaries(data)
    write_samples(data)
    write_reports(counts)
    write_observations(data)
    write_costs(counts.index)


main()
