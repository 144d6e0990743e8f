# shellcheck shell=bash
# What bin/vesper and bin/vertx share: builds the jar if need be, then becomes the JVM.

root=$(CDPATH='' cd -- "$(dirname -- "${BASH_SOURCE[0]}")/.." && pwd)
checkout_jar=$root/target/vesper.jar
jar=$checkout_jar
[[ ! -f $root/lib/vesper.jar ]] || jar=$root/lib/vesper.jar # an unpacked release
jar=${VESPER_JAR:-$jar}
java=${JAVA_HOME:+$JAVA_HOME/bin/}java

# The JVM's options. VESPER_JAVA_OPTS comes last, and so overrides them.
choose_options() {
  local version=$1 extra word huge_pages=/sys/kernel/mm/transparent_hugepage/enabled
  options=(-XX:MaxRAMPercentage=75)

  # The JVM refuses two collectors, so one that the user chose replaces ours and its sizes.
  local collector='-XX:\+Use(Serial|Parallel|Z|Shenandoah|Epsilon)GC'
  if [[ ! ${given[*]-} =~ $collector ]]; then
    # A page of the keyspace fills a region, and garbage dies within one turn of the event loop.
    # The young generation has the larger size only while the heap has that much to spare.
    options+=(-XX:+UseG1GC -XX:G1HeapRegionSize=1m -XX:NewSize=16m -XX:MaxNewSize=40m
      -XX:G1ReservePercent=25)
    ((version > 20)) || options+=(-XX:+UnlockDiagnosticVMOptions -XX:-G1UsePreventiveGC)
    # Waking a second worker takes longer than such a collection, if its core is busy.
    (($(getconf _NPROCESSORS_ONLN) > 2)) || options+=(-XX:ParallelGCThreads=1)
    # The heap follows the data. G1 would grow it by gigabytes to make pauses rarer, which does
    # nothing for a young generation of bounded size. It marks when the data has grown by an eighth,
    # and gives memory back when it is idle. A later Java may have dropped any of these flags.
    ((version > 25)) ||
    options+=(-XX:GCTimeRatio=1 -XX:MinHeapFreeRatio=20 -XX:MaxHeapFreeRatio=25
      -XX:-G1UseAdaptiveIHOP -XX:InitiatingHeapOccupancyPercent=90 -XX:G1PeriodicGCInterval=15000
      -XX:+ExplicitGCInvokesConcurrent)
    [[ ${given[*]-} =~ -Xm[sx]|HeapSize=|RAM ]] || options+=(-Xms160m) # room for the young generation
    if ((version <= 25)); then
      options+=(-XX:+UnlockExperimentalVMOptions -XX:G1ExpandByPercentOfAvailable=0
        -XX:G1MixedGCCountTarget=2 -XX:G1OldCSetRegionThresholdPercent=5)
    fi
  fi
  # Less inlining makes the compiler much quicker, and a new JVM is slow until that is done.
  # While it has a queue, code runs without the slow counters that it needs.
  options+=(-XX:FreqInlineSize=100 -XX:InlineSmallCode=1000 -XX:Tier3DelayOn=1 -XX:Tier3DelayOff=0)
  # Code that only the start needs is not worth compiling.
  options+=(-XX:Tier3InvocationThreshold=1000 -XX:Tier3MinInvocationThreshold=500
    -XX:Tier3CompileThreshold=6000 -XX:Tier4InvocationThreshold=15000
    -XX:Tier4MinInvocationThreshold=2000 -XX:Tier4CompileThreshold=40000)
  if [[ -r $huge_pages && $(<"$huge_pages") != *'[never]'* ]]; then
    options+=(-XX:+UseTransparentHugePages)
  fi
  if [[ $OSTYPE == linux-gnu* ]] &&
    ((version >= 23 || (version == 21 && update >= 4) || (version == 17 && update >= 12))); then
    options+=(-XX:TrimNativeHeapInterval=250) # gives back what blobs and the compilers have freed
  fi
  if ((version >= 23)); then
    options+=(--enable-native-access=ALL-UNNAMED)
    options+=(--sun-misc-unsafe-memory-access=allow) # Netty's fastest buffers
  fi

  # The JVM reads its own variables before the command line, where our sizes would override theirs.
  for word in ${given[@]+"${given[@]}"}; do
    [[ ! $word =~ ^-Xm[nsx]|^-XX:[A-Za-z]*(RAM|HeapSize|NewSize) ]] || options+=("$word")
  done
  read -r -d '' -a extra <<<"${VESPER_JAVA_OPTS-}" || true
  options+=(${extra[@]+"${extra[@]}"})
}

# leave_room FILE...: the first that exists has the container's memory limit. The JVM needs about
# 155 MiB beside its heap, which is more than a quarter of a small container.
leave_room() {
  local file limit=max room=176
  [[ ! ${given[*]-} =~ -Xmx|MaxHeapSize|MaxRAM ]] || return 0
  for file; do
    if [[ -r $file ]]; then
      read -r limit <"$file" || true
      break
    fi
  done
  [[ $limit =~ ^[0-9]{7,10}$ ]] || return 0
  limit=$((limit >> 20))
  if ((limit < 4 * room)); then
    given+=("-Xmx$((limit - room > 48 ? limit - room : 48))m")
  fi
}

# With no locale, or one that is not installed, the JVM can name no file outside ASCII.
choose_locale() {
  local letter=$'\xc3\xa9' named=${LC_ALL:-${LC_CTYPE:-${LANG-}}}
  if [[ $OSTYPE == linux* && ${#letter} != 1 && ($named != *.* || $named == *.[Uu][Tt][Ff]*) ]]; then
    { export LC_ALL=C.UTF-8; } 2>/dev/null
  fi
}

fail() {
  echo "vesper: $1" >&2
  exit 1
}

# Sets java_home, version and update. The JDK's release file is much quicker to read than a JVM is to start.
find_java() {
  local text pattern='(JAVA_VERSION=|version )"([0-9]+)(\.[0-9]+\.([0-9]+))?'
  java_home=$(readlink -f -- "$(command -v -- "$java")")
  java_home=${java_home%/bin/java}
  if [[ -r $java_home/release ]]; then
    IFS= read -r -d '' text <"$java_home/release" || true
  else
    text=$("$java" -version 2>&1)
  fi
  [[ $text =~ $pattern ]] || true
  version=${BASH_REMATCH[2]:-0} update=${BASH_REMATCH[4]:-0}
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
# An archive fits only some heaps and collectors, so the user's own choice of those gets a second.
use_archive() {
  local version=$1 word archive shape=()
  for word in ${given[@]+"${given[@]}"}; do
    [[ ! $word =~ ^-Xmx|MaxHeapSize|MaxRAM|Use[A-Za-z0-9]+GC$|Compressed|Compact ]] || shape+=("$word")
  done
  archive=${jar%.jar}-java$version${shape[0]:+-tuned}.jsa
  if [[ $archive -nt $jar && $archive -nt $java_home/lib/modules ]]; then
    local flag=SharedArchiveFile
    ((version < 25)) || flag=AOTCache
    # At its own address, the archive need not be rewritten, and stays shared with the file.
    options=("-XX:$flag=$archive" '-Xlog:cds*=off' -XX:+UnlockDiagnosticVMOptions
      -XX:ArchiveRelocationMode=0 "${options[@]}")
    ((version < 25)) || options=('-Xlog:aot*=off' "${options[@]}")
  elif [[ -z ${VESPER_JAR-} && -w ${jar%/*} ]]; then
    # As a job of its own, which outlives a server that is soon killed with its group.
    # It must not hold our output, or a caller that reads to its end would wait for the archive.
    (
      set -m
      make_archive "$version" "$archive" ${shape[@]+"${shape[@]}"} &
    ) </dev/null &>/dev/null
  fi
}

# make_archive VERSION ARCHIVE [OPTION...]: from Java 25 on, it also has profiles for the compiler.
make_archive() {
  local version=$1 archive=$2
  exec 9>"$archive.lock"
  flock -n 9 || return
  unset "${!VESPER_@}" JAVA_TOOL_OPTIONS JDK_JAVA_OPTIONS _JAVA_OPTIONS
  given=("${@:3}")
  choose_options "$version"
  local jvm=(nice -n 19 "$java" "${options[@]}" "${@:3}" -cp "$jar")
  if ((version >= 25)); then
    "${jvm[@]}" "-XX:AOTCacheOutput=$archive.new" dev.vesper.cli.Rehearsal
  else
    "${jvm[@]}" -Xshare:off "-XX:DumpLoadedClassList=$archive.classes" dev.vesper.cli.Rehearsal &&
      "${jvm[@]}" -Xshare:dump "-XX:SharedClassListFile=$archive.classes" \
        "-XX:SharedArchiveFile=$archive.new"
  fi && mv -f "$archive.new" "$archive"
  rm -f "$archive.classes"
}

# launch MAIN_CLASS [ARGUMENT...]
launch() {
  command -v -- "$java" >/dev/null || fail "$java was not found; install Java 17 or later, or set JAVA_HOME"
  find_java
  ((version >= 17)) || fail "$java is not Java 17 or later; set JAVA_HOME"
  if [[ -z ${VESPER_JAR-} && $jar == "$checkout_jar" && -f $root/pom.xml ]] && jar_is_stale; then
    build >&2
  fi
  [[ -f $jar ]] || fail "$jar does not exist; keep bin/ beside lib/, or set VESPER_JAR"
  read -r -d '' -a given \
    <<<"${JAVA_TOOL_OPTIONS-} ${JDK_JAVA_OPTIONS-} ${VESPER_JAVA_OPTS-} ${_JAVA_OPTIONS-}" || true
  leave_room /sys/fs/cgroup/memory.max /sys/fs/cgroup/memory/memory.limit_in_bytes
  choose_locale
  choose_options "$version"
  use_archive "$version"
  trap '' HUP
  local jvm=("$java" "${options[@]}" "-Dvesper.launcher=$root/bin/vesper" -cp "$jar")
  # For "daemonize yes" the server runs bin/vesper again, with this variable.
  if [[ -n ${VESPER_JAVA_DAEMON-} ]] && command -v setsid >/dev/null; then
    jvm=(setsid "${jvm[@]}")
  fi
  exec "${jvm[@]}" "$@"
}
