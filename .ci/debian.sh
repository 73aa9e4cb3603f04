# shellcheck shell=bash
# Packages for the checks, on Debian or Ubuntu.

# shellcheck disable=SC2034
window_packages=(xvfb xdotool x11-apps libxkbcommon-x11-0 libgl1 libegl1 libgl1-mesa-dri libxcursor1 libxi6)

install_packages() {
    dpkg -s "$@" >/dev/null 2>&1 && return
    local sudo
    sudo=$([ "$(id -u)" = 0 ] || echo sudo)
    $sudo apt-get update -qq
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}
