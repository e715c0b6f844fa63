"""Prints, as JSON, every numeric array of MAT and SigMF files as SciPy, h5py and NumPy read them.

Usage: read_arrays.py FILE... Values are pairs of real and imaginary parts, last index fastest.
"""
import json
import sys

import h5py
import numpy as np
from scipy import io, sparse


def from_scipy(name, value):
    if sparse.issparse(value):
        yield name, value.toarray()
    elif value.dtype.names:
        for index, element in enumerate(value.ravel("F"), 1):
            for field in value.dtype.names:
                yield from from_scipy(f"{name}{f'({index})' if value.size > 1 else ''}.{field}", element[field])
    elif value.dtype == object:
        for index, element in enumerate(value.ravel("F"), 1):
            yield from from_scipy(f"{name}{{{index}}}", element)
    elif value.dtype.kind in "fciub":
        yield name, value


def from_h5py(name, node):
    kind = node.attrs.get("MATLAB_class")
    if "MATLAB_sparse" in node.attrs:
        shape = (node.attrs["MATLAB_sparse"], len(node["jc"]) - 1)
        yield name, sparse.csc_matrix((node["data"][()], node["ir"][()], node["jc"][()]), shape).toarray()
    elif kind == b"struct":
        for field, child in node.items():
            if "MATLAB_class" in child.attrs:
                yield from from_h5py(f"{name}.{field}", child)
                continue
            for index, reference in enumerate(child[()].ravel(), 1):
                yield from from_h5py(f"{name}({index}).{field}", node.file[reference])
    elif kind == b"cell":
        for index, reference in enumerate(node[()].ravel(), 1):
            yield from from_h5py(f"{name}{{{index}}}", node.file[reference])
    elif "MATLAB_empty" in node.attrs:
        yield name, np.zeros(node[()])
    elif kind != b"char":
        data = node[()].T
        yield name, data["real"] + 1j * data["imag"] if data.dtype.names else data


def from_sigmf(path):
    with open(path) as file:
        fields = json.load(file)["global"]
    datatype = fields["core:datatype"]
    dtype = f"{'>' if datatype.endswith('be') else '<'}{datatype[1]}{int(datatype[2:4]) // 8}"
    data = np.fromfile(path.replace("-meta", "-data"), dtype).astype(float)
    data = data.view(complex) if datatype[0] == "c" else data
    yield path.split("/")[-1].split(".")[0], data.reshape(-1, fields.get("core:num_channels", 1)).squeeze()


def arrays(path):
    if path.endswith(".sigmf-meta"):
        return from_sigmf(path)
    if h5py.is_hdf5(path):
        return (a for name, node in h5py.File(path).items() if name[0] != "#" for a in from_h5py(name, node))
    return (a for name, value in io.loadmat(path).items() if name[0] != "_" for a in from_scipy(name, value))


def described(array):
    return {"shape": array.shape, "values": np.ascontiguousarray(array, complex).ravel().view(float).tolist()}


print(json.dumps({path: {name: described(array) for name, array in arrays(path)} for path in sys.argv[1:]}))
