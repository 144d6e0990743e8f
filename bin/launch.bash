# shellcheck shell=bash
# What bin/vesper and bin/vertx share: builds the jar if need be, then becomes the JVM.

root=$(CDPATH='' cd -- "$(dirname -- "${BASH_SOURCE[0]}")/.." && pwd)
jar=${VESPER_JAR:-$root/target/vesper.jar}
java=${JAVA_HOME:+$JAVA_HOME/bin/}java

# The JVM's options. VESPER_JAVA_OPTS comes last, and so overrides them.
choose_options() {
  local version=$1 extra huge_pages=/sys/kernel/mm/transparent_hugepage/enabled
  options=(-XX:MaxRAMPercentage=75 --enable-native-access=ALL-UNNAMED)

  # The JVM refuses two collectors, so one that the user chose replaces ours and its sizes.
  local collector='-XX:\+Use(Serial|Parallel|Z|Shenandoah|Epsilon)GC'
  local given="${VESPER_JAVA_OPTS-} ${JAVA_TOOL_OPTIONS-} ${JDK_JAVA_OPTIONS-}"
  if [[ ! $given =~ $collector ]]; then
    # A page of the keyspace fills a region, and garbage dies within one turn of the event loop.
    options+=(-XX:+UseG1GC -Xmn32m -XX:G1HeapRegionSize=1m)
    # The heap follows the data. G1 would grow it by gigabytes to make pauses rarer, which does
    # nothing for a young generation of fixed size. It marks when the data has grown by a seventh,
    # and gives memory back when it is idle.
    options+=(-XX:GCTimeRatio=1 -XX:MinHeapFreeRatio=30 -XX:MaxHeapFreeRatio=40
      -XX:-G1UseAdaptiveIHOP -XX:InitiatingHeapOccupancyPercent=80 -XX:G1PeriodicGCInterval=15000)
    [[ $given =~ -Xm[sx]|HeapSize=|RAM ]] || options+=(-Xms160m) # room for the young generation
    if ((version <= 25)); then
      options+=(-XX:+UnlockExperimentalVMOptions -XX:G1ExpandByPercentOfAvailable=0
        -XX:G1MixedGCCountTarget=2 -XX:G1OldCSetRegionThresholdPercent=5)
    fi
  fi
  if [[ -r $huge_pages && $(<"$huge_pages") != *'[never]'* ]]; then
    options+=(-XX:+UseTransparentHugePages)
  fi
  if ((version >= 23)); then
    options+=(--sun-misc-unsafe-memory-access=allow) # Netty's fastest buffers
  fi

  read -r -d '' -a extra <<<"${VESPER_JAVA_OPTS-}" || true
  options+=(${extra[@]+"${extra[@]}"})
}

fail() {
  echo "vesper: $1" >&2
  exit 1
}

# The JDK's release file is much quicker to read than a JVM is to start.
java_version() {
  local release text pattern='(JAVA_VERSION=|version )"([0-9]+)'
  release=$(readlink -f -- "$(command -v -- "$java")")
  release=${release%/bin/java}/release
  if [[ -r $release ]]; then text=$(<"$release"); else text=$("$java" -version 2>&1); fi
  if [[ $text =~ $pattern ]]; then echo "${BASH_REMATCH[2]}"; else echo 0; fi
}

jar_is_stale() {
  [[ ! -f $jar || -n $(find "$root/pom.xml" "$root/src/main" -newer "$jar" -print -quit 2>/dev/null) ]]
}

# Builds beside the jar and renames, because a running server still reads the old one.
build() (
  command -v mvn >/dev/null || fail "Maven (mvn) is needed to build $jar"
  cd -- "$root" || exit
  mkdir -p target
  exec 9>target/build.lock
  if command -v flock >/dev/null; then flock 9; else perl -e 'flock(STDIN, 2)' <&9; fi
  jar_is_stale || exit 0 # another start built it while this one waited

  echo "vesper: building $jar"
  touch target/build.started
  mvn -B -q -Dquick -Dmaven.test.skip -Dfat.jar=vesper.jar.new package </dev/null 9>&- ||
    fail "the build failed"
  touch -r target/build.started target/vesper.jar.new # a source edited meanwhile is newer
  mv -f target/vesper.jar.new "$jar"
)

# Classes load faster from an archive. A missing one is made in the background, for the next start.
use_archive() {
  local archive=${jar%.jar}-java$1.jsa
  if [[ $archive -nt $jar ]]; then
    options=("-XX:SharedArchiveFile=$archive" -Xshare:auto '-Xlog:cds*=off' "${options[@]}")
  elif [[ -w ${jar%/*} ]]; then
    (make_archive "$archive" </dev/null &>/dev/null &)
  fi
}

make_archive() {
  exec 9>"$1.lock"
  flock -n 9 || return
  unset "${!VESPER_@}" JAVA_TOOL_OPTIONS JDK_JAVA_OPTIONS
  nice -n 19 "$java" "-XX:ArchiveClassesAtExit=$1.new" -XX:TieredStopAtLevel=1 -cp "$jar" \
    dev.vesper.cli.Rehearsal && mv -f "$1.new" "$1"
}

# launch MAIN_CLASS [ARGUMENT...]
launch() {
  local version
  command -v -- "$java" >/dev/null || fail "$java was not found; install Java 17 or later, or set JAVA_HOME"
  version=$(java_version)
  ((version >= 17)) || fail "$java is not Java 17 or later; set JAVA_HOME"
  if [[ -z ${VESPER_JAR-} ]] && jar_is_stale; then
    build >&2
  fi
  [[ -f $jar ]] || fail "$jar does not exist"
  choose_options "$version"
  [[ -n ${VESPER_JAR-} ]] || use_archive "$version"
  exec "$java" "${options[@]}" -cp "$jar" "$@"
}
