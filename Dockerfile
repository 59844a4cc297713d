FROM python:3.11-slim-bookworm

RUN apt-get update \
    && apt-get install --yes --no-install-recommends libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 \
    && rm -rf /var/lib/apt/lists/*

WORKDIR /app
COPY requirements.txt ./
RUN pip install --no-cache-dir --require-hashes --requirement requirements.txt

COPY manage.py ./
COPY journal journal
COPY calendar_app calendar_app
COPY instruments instruments
COPY rulebooks rulebooks
COPY kursblatt kursblatt
COPY templates templates
RUN chmod 755 manage.py \
    && ln -s /app/manage.py /usr/local/bin/kursblatt \
    && python -m compileall -q . \
    && useradd --uid 10001 --create-home kursblatt \
    && install -d -m 700 -o kursblatt /data

USER 10001
ENV KURSBLATT_HOME=/data PYTHONUNBUFFERED=1
EXPOSE 8000
CMD ["kursblatt", "serve", "--host", "0.0.0.0"]
