FROM python:3.11-slim

WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY api api
COPY domain domain
COPY infra infra
COPY projections projections
RUN pip install --no-cache-dir --constraint constraints.txt '.[cluster]' && useradd --create-home --uid 1000 ledger

USER ledger
WORKDIR /home/ledger
EXPOSE 8000
HEALTHCHECK --interval=10s --start-period=20s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/health', timeout=3)"]
ENTRYPOINT ["tariff-ledger"]
CMD ["serve", "--host", "0.0.0.0"]
