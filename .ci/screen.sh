# shellcheck shell=bash
# For the checks that open a real window: a scratch folder, `$work`, and a screen of their own.

work=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null; wait; rm -rf "$work"' EXIT
touch "$work/log"

fail() {
    echo "${0##*/}: $1" >&2
    cat "$work/log" >&2
    exit 1
}

# Runs a check until it holds, for up to a minute.
wait_until() {
    for _ in $(seq 120); do
        "$@" && return
        sleep 0.5
    done
    fail "gave up waiting until $*"
}

has_title() { xdotool search --name "$1" >/dev/null 2>&1; }

# With the pointer off the window, the screen stops changing once the picture is sharp.
# The screen is kept in `$work` under the name given.
is_still() {
    xwd -root -silent >"$work/earlier"
    sleep 1
    xwd -root -silent >"$work/$1"
    cmp -s "$work/earlier" "$work/$1"
}

changed_bytes() { { cmp -l "$work/$1" "$work/$2" || true; } | wc -l; }

# Saves a kept screen as the PNG file that `SCREENSHOT` names, if it names one.
save_screenshot() {
    [ -z "${SCREENSHOT:-}" ] || xwdtopnm -quiet "$work/$1" | pnmtopng -quiet >"$SCREENSHOT"
}

# Without -noreset, the server restarts each time its last client leaves, and drops any that is just connecting.
Xvfb -displayfd 3 -screen 0 1400x900x24 -nolisten tcp -noreset 3>"$work/display" 2>>"$work/log" &
wait_until test -s "$work/display"
DISPLAY=":$(cat "$work/display")"
export DISPLAY XDG_DATA_HOME=$work LIBGL_ALWAYS_SOFTWARE=1
unset WAYLAND_DISPLAY
xdotool mousemove 1399 899

printf 'x,y\n0,0\n4,0\n0,4\n4,4\n' >"$work/corners.csv"
