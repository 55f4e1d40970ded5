# What .ci/run needs of the machine: system packages and a PostgreSQL server.

cluster=""

as() { # as USER COMMAND...
    local user=$1
    shift
    if [[ $(id -un) == "$user" ]]; then
        "$@"
    elif ((EUID == 0)); then
        runuser -u "$user" -- "$@"
    else
        sudo -u "$user" "$@"
    fi
}

apt_install() {
    as root apt-get update -qq
    as root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$@"
}

need() { # need COMMAND:PACKAGE...
    local pair missing=()
    for pair; do
        command -v "${pair%:*}" >/dev/null || missing+=("${pair#*:}")
    done
    ((${#missing[@]} == 0)) || apt_install "${missing[@]}"
}

# Sets postgresql_url. The database that it names is never opened: the tests make their own.
find_or_start_postgresql() {
    need psql:postgresql-client
    local server="postgresql://${PGUSER:-postgres}@127.0.0.1:${PGPORT:-5432}"
    if ! psql --no-password "$server/postgres?connect_timeout=10" -c '' 2>/dev/null; then
        start_postgresql
        server="postgresql://postgres@${cluster//\//%2F}:5432"
    fi
    postgresql_url="$server/notchbook_ci"
}

# A cluster that lasts for this run and listens only on a socket in its own folder.
start_postgresql() {
    compgen -G '/usr/lib/postgresql/*/bin/pg_ctl' >/dev/null || apt_install postgresql
    pg_ctl=$(printf '%s\n' /usr/lib/postgresql/*/bin/pg_ctl | sort -V | tail -1)
    owner=$( ((EUID == 0)) && echo postgres || id -un) # PostgreSQL will not run as root
    cluster=$(mktemp -d)
    chown "$owner" "$cluster"
    echo "No PostgreSQL answers. Starting one in $cluster"
    control initdb -o '--username postgres --auth trust --encoding UTF8 --locale C.UTF-8'
    control start --log "$cluster/log" -o "-h '' -p 5432 -k $cluster"
}

stop_postgresql() {
    [[ $cluster ]] || return 0
    control stop --mode immediate || true
    rm -rf "$cluster"
}

control() {
    (cd / && as "$owner" "$pg_ctl" --silent --pgdata "$cluster/data" "$@")
}
