#!/bin/sh
# Prints the folder of PostgreSQL's programs, and fetches them first if none are installed: conda-forge's build, or else
# the distribution's. It installs nothing on the system, and prints nothing when teleops will find them by itself.
set -eu

for pg_ctl in "$(command -v pg_ctl || true)" /usr/lib/postgresql/*/bin/pg_ctl /usr/pgsql-*/bin/pg_ctl \
  /opt/homebrew/opt/postgresql*/bin/pg_ctl /usr/local/opt/postgresql*/bin/pg_ctl; do
  major=$("$pg_ctl" --version 2>/dev/null | sed -n 's/.*(PostgreSQL) \([0-9]*\).*/\1/p')
  if [ "${major:-0}" -ge 15 ] && [ -z "${FETCH_POSTGRES:-}" ]; then exit 0; fi
done

# As root, PostgreSQL runs under another user, who may not be able to enter the checkout.
folder=$PWD/.postgres
if [ "$(id -u)" = 0 ]; then folder=/opt/teleops-postgres; fi

# Unpacks the server, with the libraries that the system lacks, and wraps its programs so that they find those.
unpack_debs() {
  mkdir -p "$folder/apt/lists/partial" "$folder/apt/archives/partial" "$folder/bin"
  apt="-o Dir::State::lists=$folder/apt/lists -o Dir::Cache=$folder/apt -o Debug::NoLocking=1"
  apt-get $apt -qq update
  server=$(apt-cache $apt depends postgresql | sed -n 's/.*Depends: \(postgresql-[0-9]*\)$/\1/p')
  if [ "${server#postgresql-}" -lt 15 ]; then
    echo "This system has $server, and Teleops needs 15 or newer: install that, or micromamba." >&2
    exit 1
  fi
  apt-get $apt -qq install --download-only --reinstall --no-install-recommends "$server"
  for deb in "$folder"/apt/archives/*.deb; do dpkg -x "$deb" "$folder/root"; done
  rm -rf "$folder/apt"
  libraries=$(printf '%s:' "$folder"/root/usr/lib/*-linux-*)
  for program in "$folder"/root/usr/lib/postgresql/*/bin/*; do
    printf '#!/bin/sh\nLD_LIBRARY_PATH="%s" exec "%s" "$@"\n' "${libraries%:}" "$program" >"$folder/bin/${program##*/}"
    chmod +x "$folder/bin/${program##*/}"
  done
}

if [ ! -e "$folder/complete" ]; then
  echo "Fetching PostgreSQL into $folder" >&2
  umask 022
  rm -rf "$folder"
  if command -v micromamba >/dev/null; then
    micromamba create --quiet --yes --prefix "$folder" --channel conda-forge 'postgresql>=15' >&2
  elif command -v apt-get >/dev/null; then
    unpack_debs >&2
  else
    echo "There is no micromamba or apt to fetch it with. Install PostgreSQL 15 or newer, such as with: brew install postgresql@17" >&2
    exit 1
  fi
  chmod -R a+rX "$folder"
  touch "$folder/complete"
fi
echo "$folder/bin"
