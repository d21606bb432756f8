"""Real Dask clusters, on loopback."""

import datetime
import ipaddress
import json
import os

import psutil
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from distributed import Client
from processes import (
    ENDLESS_JOB,
    SLOW_ANSWER,
    SLOW_JOB,
    Cluster,
    has_records,
    kill_tree,
    run,
    start,
    wait_for,
)

import latdist
from latdist.merge import FAN_IN
from latdist.methods import CHOICES

PROBLEM, ANSWER = latdist.tables(rows=[10, 62, 13, 11, 39], cols=[65, 25, 45]), 239382173
SMALL_JOB = [
    "tables",
    "--rows",
    "10,62,13,11,39",
    "--cols",
    "65,25,45",
    "--method",
    "ring",
    "--chunks",
    20,
]


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        cluster.add_worker()
        cluster.add_worker("--nthreads", 2, "--memory-limit", "2GB")
        with Client(cluster.address, set_as_default=False) as client:
            client.wait_for_workers(2)
            yield client


@pytest.mark.parametrize("method", CHOICES)
def test_every_method_runs_on_a_users_client(client, method):
    problem, answer = PROBLEM, ANSWER
    if method == "triangulation":  # that table's simplices are too large for it
        problem, answer = latdist.tables(rows=[17] * 3, cols=[17] * 3), 14706
    assert latdist.count(problem, client=client, method=method, chunks=30) == answer


def test_two_jobs_share_a_cluster_even_if_they_are_the_same(client):
    jobs = [latdist.submit(PROBLEM, client=client, method="ring", chunks=60) for _ in range(2)]
    assert [job.result() for job in jobs] == [ANSWER, ANSWER]
    wait_for(lambda: not client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)))


def test_sums_are_added_on_the_workers_in_a_tree_of_bounded_fan_in(client, monkeypatch):
    fan_ins, submit = [], client.submit

    def counting(function, *inputs, **options):
        fan_ins.append(len(inputs[1]["arguments"]) - 1)
        return submit(function, *inputs, **options)

    monkeypatch.setattr(client, "submit", counting)
    problem = latdist.tables(rows=[17] * 5, cols=[17] * 5)
    assert latdist.count(problem, client=client, method="ring", chunks=400) == 98137852369965
    assert max(fan_ins) == FAN_IN and sum(fan_ins) > 350


def test_the_window_is_bounded_and_memory_follows_the_workers(client):
    job = latdist.submit(
        latdist.tables(rows=[60] * 13, cols=[60] * 13),
        method="modular",
        client=client,
        chunks=10**8,
    )
    wait_for(lambda: job.progress().done)
    assert client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)) < 300
    job.cancel()
    assert latdist.plan(PROBLEM, client=client, method="sparse").memory == 500_000_000


def test_dasks_configuration_and_a_scheduler_file_are_honoured(client, tmp_path):
    def tasks_so_far():
        return client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks)

    (tmp_path / "scheduler.json").write_text(json.dumps({"address": client.scheduler.address}))
    configured = os.environ | {"DASK_SCHEDULER_ADDRESS": client.scheduler.address}
    for arguments, environment in (
        ([], configured),
        (["--scheduler-file", tmp_path / "scheduler.json"], None),
    ):
        before = tasks_so_far()
        assert run(*SMALL_JOB, *arguments, env=environment).stdout == f"{ANSWER}\n"
        assert tasks_so_far() >= before + 20


@pytest.mark.parametrize("workers", [1, 3])
def test_any_number_of_local_workers(workers):
    assert latdist.count(PROBLEM, workers=workers, method="ring", chunks=40) == ANSWER


def test_everything_we_start_listens_on_loopback_only(tmp_path):
    process = start(*ENDLESS_JOB, "--workers", 2, "--checkpoint", tmp_path / "job")
    try:
        wait_for(lambda: has_records(tmp_path / "job"))
        family = [
            psutil.Process(process.pid),
            *psutil.Process(process.pid).children(recursive=True),
        ]
        listening = [
            c.laddr.ip
            for member in family
            for c in member.net_connections()
            if c.status == "LISTEN"
        ]
    finally:
        kill_tree(process)
    assert len(listening) >= 4 and all(ipaddress.ip_address(ip).is_loopback for ip in listening)


def test_no_workers_then_deaths_then_a_new_scheduler(tmp_path):
    with Cluster(tmp_path) as cluster:
        process = start(*SLOW_JOB, "--scheduler", cluster.address, "--checkpoint", tmp_path / "job")
        try:
            assert "no workers" in process.stderr.readline()
            cluster.add_worker()
            wait_for(lambda: has_records(tmp_path / "job"))
            cluster.kill_worker()
            cluster.restart_scheduler()
            cluster.add_worker()
            cluster.add_worker()
            output, errors = process.communicate(timeout=120)
        finally:
            kill_tree(process)
    assert output.strip() == SLOW_ANSWER and "Traceback" not in errors


def tls_settings(folder):
    """A certificate authority, and a certificate from it for each of Dask's roles."""
    folder.mkdir()
    now, authority_key = (
        datetime.datetime.now(datetime.UTC),
        ec.generate_private_key(ec.SECP256R1()),
    )

    def issue(name, key):
        subject, issuer = (
            x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, n)]) for n in (name, "ca")
        )
        builder = x509.CertificateBuilder(
            issuer,
            subject,
            key.public_key(),
            x509.random_serial_number(),
            now - datetime.timedelta(1),
            now + datetime.timedelta(1),
        )
        for extension, critical in (
            (x509.BasicConstraints(ca=name == "ca", path_length=None), True),
            (
                x509.KeyUsage(True, False, False, False, False, name == "ca", False, False, False),
                True,
            ),
            (x509.SubjectKeyIdentifier.from_public_key(key.public_key()), False),
            (x509.AuthorityKeyIdentifier.from_issuer_public_key(authority_key.public_key()), False),
        ):
            builder = builder.add_extension(extension, critical)
        pem = serialization.Encoding.PEM
        (folder / f"{name}.pem").write_bytes(
            builder.sign(authority_key, hashes.SHA256()).public_bytes(pem)
        )
        (folder / f"{name}.key").write_bytes(
            key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
        )
        return str(folder / name)

    prefix = "DASK_DISTRIBUTED__COMM__"
    settings = {
        f"{prefix}REQUIRE_ENCRYPTION": "True",
        f"{prefix}TLS__CA_FILE": issue("ca", authority_key) + ".pem",
    }
    for role in ("SCHEDULER", "WORKER", "CLIENT"):
        stem = issue(role, ec.generate_private_key(ec.SECP256R1()))
        settings |= {
            f"{prefix}TLS__{role}__CERT": f"{stem}.pem",
            f"{prefix}TLS__{role}__KEY": f"{stem}.key",
        }
    return settings


def test_tls_through_dasks_configuration(tmp_path):
    ours, theirs = tls_settings(tmp_path / "ours"), tls_settings(tmp_path / "theirs")
    assert run(*SMALL_JOB, "--workers", 1, env=os.environ | ours).stdout == f"{ANSWER}\n"
    with Cluster(tmp_path, "tls", ours) as cluster:
        cluster.add_worker()
        assert (
            run(*SMALL_JOB, "--scheduler", cluster.address, env=os.environ | ours).stdout
            == f"{ANSWER}\n"
        )
        impatient = {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "2s"}
        stranger = run(
            *SMALL_JOB, "--scheduler", cluster.address, env=os.environ | theirs | impatient
        )
    assert (stranger.returncode, stranger.stdout) == (1, "") and stranger.stderr.count("\n") == 1
