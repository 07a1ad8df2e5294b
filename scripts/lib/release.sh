# shellcheck shell=bash disable=SC2154
# Building this tree and making it the installed release. Needs common.sh.

apt_install() {
  command -v apt-get >/dev/null || fail 1 "these packages are missing: $*. Install them, then run this again."
  say "Installing $*"
  if ! { apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@"; }; then
    fail 1 "apt could not install $*. Check the network, or copy a tree that is already built."
  fi </dev/null
}

require_node() {
  local least=20.19 version
  command -v node >/dev/null || apt_install nodejs
  version=$(node --version)
  printf '%s\n' "$least" "${version#v}" | sort --version-sort --check=quiet && return
  fail 1 "$(command -v node) is Node $version, and homewire needs $least or later.
Raspberry Pi OS and Debian have that from trixie on. On bookworm, install Node 22 from nodejs.org into /usr/local.
A Node in a home folder, as nvm installs it, is out of the service's reach."
}

is_built() { node "$tree/scripts/build.js" --check; }

build_tree() {
  is_built && return
  local missing=() flag=--setup
  command -v npm >/dev/null || missing+=(npm)
  command -v c++ >/dev/null || missing+=(g++)
  [[ -e $(dirname "$(readlink -f "$(command -v node)")")/../include/node/node_api.h ]] || missing+=(libnode-dev)
  # These three are for sd-notify.
  command -v make >/dev/null || missing+=(make)
  command -v python3 >/dev/null || missing+=(python3)
  [[ -e /usr/include/systemd/sd-daemon.h ]] || missing+=(libsystemd-dev)
  ((${#missing[@]} == 0)) || apt_install "${missing[@]}"
  # A packed package brings its bundle, and lacks only the addon.
  [[ -d $tree/src ]] || flag=--addon
  # As the tree's owner, so that root runs no package's scripts and leaves no files in it.
  runuser -u "$(stat -c %U "$tree")" -- node "$tree/scripts/build.js" "$flag" </dev/null 9>&- || true
  is_built || fail 1 "the build failed; the reason is above. Nothing was changed."
}

# Copies the tree to a folder that is named by its content, and sets $release to it.
stage_release() {
  local draft=$prefix/releases/draft module
  rm -rf "$draft"
  mkdir -p "$draft/node_modules"
  cp -R "$tree"/{LICENSE,README.md,package.json,config,dist,docs,scripts,systemd} "$draft"
  for module in sd-notify bindings file-uri-to-path; do
    [[ ! -d $tree/node_modules/$module ]] || cp -R "$tree/node_modules/$module" "$draft/node_modules"
  done
  chmod -R u=rwX,go=rX "$draft"
  chmod 755 "$draft/dist/homewire.cjs"
  release=$prefix/releases/$(cd "$draft" && find . -type f -print0 | sort -z | xargs -0 sha256sum | sha256sum | cut -c -12)
  sync --file-system "$draft"
  # A folder of that name is reused only if nothing has damaged it since.
  if diff -rq "$draft" "$release" &>/dev/null; then
    rm -rf "$draft"
  else
    [[ ! -e $release ]] || release=$release-$(date +%s)
    mv "$draft" "$release"
  fi
}

running_release() { [[ ! -e $current ]] || readlink -f "$current"; }

remove_other_releases() {
  local folder
  for folder in "$prefix"/releases/*; do
    [[ $folder == "$(running_release)" ]] || rm -rf "$folder"
  done
  rmdir --ignore-fail-on-non-empty "$prefix/releases" "$prefix"
}

# Usage: require_release_accepts FILE
require_release_accepts() {
  local status=0
  check_config "$release" "$1" || status=$?
  ((status != 0)) || return 0
  remove_other_releases
  ((status == 2)) && fail 2 "the config has errors. Nothing was changed."
  fail 1 "this version does not run. Nothing was changed."
}

# Usage: activate RELEASE
activate() {
  ln -sfn "$1" "$current.new"
  mv -fT "$current.new" "$current"
  mkdir -p "$(dirname "$command_link")"
  ln -sfn "$current/dist/homewire.cjs" "$command_link"
  put_file "$1/systemd/homewire.service" "$unit"
  put_file "$1/systemd/60-homewire.rules" "$udev_rule"
  systemctl daemon-reload
  if ! { udevadm control --reload && udevadm trigger -s gpio -s pwm -s iio -s misc && udevadm settle; }; then
    warn "udev did not take the new rule. If the service lacks permissions, reboot."
  fi
}

# Makes $release the running one, or goes back to the one before.
switch_release() {
  local previous
  previous=$(running_release)
  finish_whatever_happens
  # The stop hook must be of the release that wrote its record.
  [[ ! -e $unit ]] || systemctl stop homewire.service
  activate "$release"
  if restart_service; then
    remove_other_releases
    return
  fi
  if [[ -z $previous || $previous == "$release" ]]; then
    fail 1 "homewire is installed, but its service does not come up. Mend the cause above; systemd keeps trying."
  fi
  systemctl stop homewire.service
  activate "$previous"
  remove_other_releases
  restart_service || fail 1 "the new version did not come up and was rolled back, but the old one fails too."
  fail 1 "the new version did not come up. Rolled back: the previous one is running."
}

is_up_to_date() { [[ $(running_release) == "$release" ]] && systemctl --quiet is-active homewire.service; }
