"""Check the Compose file, the Kubernetes manifests and the GitHub workflow against their
schemas."""

import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Any

import jsonschema
import kubernetes_validate
import yaml

HERE = Path(__file__).parent
KUBERNETES_VERSION = "1.30"
DEFINITION = "dask_kubernetes/operator/deployment/helm/dask-kubernetes-operator/crds/daskjob.yaml"


def dask_job_schema() -> Any:
    with tempfile.TemporaryDirectory() as folder:
        download = ["pip", "download", "--quiet", "--no-deps", "--dest", folder, "dask-kubernetes"]
        subprocess.run([sys.executable, "-m", *download], check=True)
        with zipfile.ZipFile(next(Path(folder).glob("*.whl"))) as wheel:
            definition = yaml.safe_load(wheel.read(DEFINITION))
    return closed(
        definition["spec"]["versions"][0]["schema"]["openAPIV3Schema"]["properties"]["spec"]
    )


def closed(schema: Any) -> Any:
    """Kubernetes drops a misspelt field in silence; make it an error here."""
    if not isinstance(schema, dict):
        return schema
    strict = (
        {"additionalProperties": False}
        if schema.get("type") == "object" and "properties" in schema
        else {}
    )
    return strict | {key: closed(value) for key, value in schema.items()}


if __name__ == "__main__":
    for schema, path in (
        ("vendor.compose-spec", HERE / "compose.yaml"),
        ("vendor.github-workflows", HERE.parent / ".github" / "workflows" / "test.yml"),
    ):
        check = ["check_jsonschema", "--builtin-schema", schema, str(path)]
        subprocess.run([sys.executable, "-m", *check], check=True)
    for manifest in yaml.safe_load_all((HERE / "kubernetes.yaml").read_text()):
        if manifest["kind"] == "DaskJob":
            jsonschema.validate(manifest["spec"], dask_job_schema())
        else:
            kubernetes_validate.validate(manifest, KUBERNETES_VERSION, strict=True)
        print(f"ok -- {manifest['kind']}")
