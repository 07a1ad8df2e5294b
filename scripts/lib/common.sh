# shellcheck shell=bash disable=SC2034
# Paths and service control, shared by the four scripts.
set -euo pipefail
umask 022
# The service finds Node on this path, so the scripts must use the same one.
export PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin

script=$(readlink -f "$0")
tree=$(dirname "$(dirname "$script")")
prefix=/opt/homewire
current=$prefix/current
command_link=/usr/local/bin/homewire
unit=/etc/systemd/system/homewire.service
udev_rule=/etc/udev/rules.d/60-homewire.rules
config_dir=/etc/homewire
config=$config_dir/homewire.ini
state_dir=/var/lib/homewire

warn() { printf 'warning: %s\n' "$*" >&2; }

fail() {
  printf 'error: %s\n' "$2" >&2
  exit "$1"
}

# The usage is the comment at the top of the script.
usage() { sed -n '2,/^[^#]/s/^# \?//p' "$script" | grep -v shellcheck; }

refuse_usage() {
  usage >&2
  exit 2
}

# Even a removed package owns the config, and purging it later would delete that and the state.
refuse_over_package() {
  case $(dpkg-query --show --showformat '${db:Status-Status}' homewire 2>/dev/null) in
    '' | not-installed) ;;
    *) fail 1 "the Debian package homewire owns $config. Use apt and sudo homewire reload instead.
To leave it, save $config_dir and $state_dir, then run: sudo apt purge homewire" ;;
  esac
}

# Usage: begin MOST_ARGUMENTS "$@"
begin() {
  case ${2:-} in
    -h | --help) usage && exit 0 ;;
    -*) refuse_usage ;;
  esac
  (($# - 1 <= $1)) || refuse_usage
  ((EUID == 0)) || fail 1 "this needs root. Run it with sudo."
  [[ -d /run/systemd/system ]] || fail 1 "systemd is not running here. Use homewire run CONFIG instead."
  refuse_over_package
  exec 9>/run/homewire-scripts.lock
  flock --nonblock 9 || fail 1 "another of homewire's scripts is running. Wait for it to end."
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
}

# A dropped SSH connection must not leave the house between two versions.
finish_whatever_happens() { trap '' HUP INT TERM PIPE; }

say() { printf '%s\n' "$*" || true; }

require_installed() {
  [[ -e $current/dist/homewire.cjs && -e $unit ]] || fail 1 "homewire is not installed. Run sudo scripts/install."
}

# Usage: check_config RELEASE FILE
check_config() { node "$1/dist/homewire.cjs" check "$2"; }

# Usage: put_file SOURCE TARGET [INSTALL_OPTION...]. The target is whole at every moment, a power cut included.
put_file() {
  install -D -m 644 "${@:3}" -- "$1" "$2.new"
  sync "$2.new"
  mv -f "$2.new" "$2"
}

# Usage: stage_config RELEASE FILE. Sets $staged to the config as it is to be installed.
stage_config() {
  local paths
  staged=$scratch/homewire.ini
  paths=$(node "$1/dist/homewire.cjs" stage "$2" "$staged") || fail 2 "the config cannot be installed. Nothing was changed."
  { read -r tokens_source && read -r tokens_target; } <<<"$paths" || tokens_source=
}

# An installed token file is never replaced, as that could bring back a token that was removed from it.
adopt_tokens() {
  [[ -n $tokens_source && -f $tokens_source ]] || return 0
  if [[ ! -e $tokens_target ]]; then
    put_config "$tokens_source" "$tokens_target"
    say "The tokens are now in $tokens_target. Change them there, such as by: sudo homewire token add"
  elif ! cmp -s "$tokens_source" "$tokens_target"; then
    warn "keeping the existing $tokens_target, which differs from $tokens_source." \
      "To use that one, copy it over and run: sudo systemctl reload homewire"
  fi
  # What the service owns it can read, and it could have put a link to anything there.
  [[ $(readlink "$tokens_target") == "$state_dir"/* ]] || let_service_read "$tokens_target"
}

put_config() { put_file "$1" "$2" -m 640 -g homewire; }

# An editor may have left a file readable by root alone.
let_service_read() {
  chgrp homewire "$1"
  chmod g+r "$1"
}

service_property() { systemctl show --value --property "$1" homewire.service; }

# Succeeds if the service becomes ready and is still the same process a moment later. Otherwise shows why not.
restart_service() {
  local began invocation
  began=$(date +%s.%6N)
  if systemctl restart homewire.service 2>/dev/null; then
    invocation=$(service_property InvocationID)
    sleep 3
    [[ $(service_property ActiveState) == active && $(service_property InvocationID) == "$invocation" ]] && return
  fi
  journalctl --sync
  journalctl --unit homewire.service --no-pager --output cat --since "@$began" | tail -n 20 >&2
  return 1
}

warn_of_replaced_tools() {
  local tool
  for tool in raspi-gpio-lightswitch diyac; do
    if systemctl --quiet is-active "$tool.service" || systemctl --quiet is-enabled "$tool.service" 2>/dev/null; then
      warn "$tool.service is active or enabled, and drives its pins behind the kernel's back." \
        "If homewire replaces it, run: sudo systemctl disable --now $tool"
    fi
  done
}

# The service cannot see /home. It reads this copy only while light.main has no level of its own.
hand_over_old_level() {
  local name=.raspi-gpio-lightswitch.state
  [[ -f /home/pi/$name && ! -L /home/pi/$name && ! -e $state_dir/$name ]] || return 0
  install -d -o homewire -g homewire -m 750 "$state_dir"
  install -T -o homewire -g homewire -m 640 "/home/pi/$name" "$state_dir/$name"
}
