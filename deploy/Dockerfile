# From the top of the repository: docker build --file deploy/Dockerfile --tag latdist .
FROM python:3.12-slim

COPY . /source
RUN pip install --no-cache-dir /source \
    && rm -r /source \
    && useradd --uid 1000 --create-home latdist \
    && install --directory --owner latdist /jobs /scratch

# Each container compiles the kernels for its own processor, into its own /tmp.
ENV LATDIST_CACHE_DIR=/tmp/kernels LATDIST_STATE_DIR=/jobs
USER 1000
WORKDIR /jobs
CMD ["latdist", "--help"]
