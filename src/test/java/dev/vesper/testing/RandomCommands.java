package dev.vesper.testing;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A seeded source of commands on every type, over so few keys that they often meet. None waits, no
 * lifetime is shorter than an hour, and Redis 7.0 knows them all unless told otherwise.
 */
public final class RandomCommands {
  /** The keys that the commands use. */
  public static final List<String> KEYS =
      Stream.of("str", "list", "set", "hash", "zset", "stream", "hll", "geo", "array")
          .flatMap(type -> Stream.of(type + 0, type + 1, type + 2))
          .toList();

  // In a template, @type is a key, $name is a random word and a/b is a choice.
  private static final List<String> WRITES =
      lines(
          """
      SET @str $word; SET @str $int EX 90000; APPEND @str $word; INCRBY @str $int; GETDEL @str
      SETRANGE @str $count $word; SETBIT @str $bit 0/1; BITOP AND/OR/XOR @str @str @str
      BITFIELD @str OVERFLOW WRAP/SAT/FAIL SET/INCRBY i5/u7/i33/u63 $bit $int; BITOP NOT @str @str
      DEL @any; EXPIRE @any 90000; PERSIST @any; RENAME @list @list; COPY @stream @stream REPLACE
      LPUSH/RPUSH @list $word $word $word $word; LPUSHX/RPUSHX @list $word; LPOP/RPOP @list
      RPUSH @list $word $word $word; LPOP/RPOP @list $count; LSET @list $int $word
      LINSERT @list BEFORE/AFTER $word $word; LREM @list $int $word; LTRIM @list $count $int
      LMOVE @list @list LEFT/RIGHT LEFT/RIGHT; LMPOP 2 @list @list LEFT/RIGHT COUNT $count
      SADD @set $word $word $word; SADD @set $int $int; SREM @set $word $int; SMOVE @set @set $word
      SUNIONSTORE/SINTERSTORE/SDIFFSTORE @set @set @set; SORT @set BY nosort STORE @list
      SORT @list ALPHA ASC/DESC LIMIT $count $int STORE @list
      HSET @hash $word $word $word $int; HSETNX @hash $word $word; HDEL @hash $word $word
      HINCRBY @hash $word $int; HINCRBYFLOAT @hash $word 0.5/-2.25/3
      ZADD @zset $score $word $score $word $score $word; ZADD @zset NX/XX/GT/LT CH/INCR $score $word
      ZINCRBY @zset $score $word; ZREM @zset $word; ZPOPMIN/ZPOPMAX @zset $count
      ZMPOP 2 @zset @zset MIN/MAX COUNT $count; ZREMRANGEBYRANK @zset $int $int
      ZREMRANGEBYSCORE @zset $bound $bound; ZRANGESTORE @zset @zset $int $int
      ZUNIONSTORE/ZINTERSTORE @zset 2 @zset @set WEIGHTS 1/2/0.5 $int AGGREGATE SUM/MIN/MAX
      ZDIFFSTORE @zset 2 @zset @zset
      XADD @stream $next $word $word; XADD @stream $next f $word g $int; XDEL @stream $id $id
      XADD @stream MAXLEN 9/20 $next f $word; XTRIM @stream MINID $id
      XGROUP CREATE @stream g/h 0/$ MKSTREAM; XGROUP SETID @stream g/h $id; XGROUP DESTROY @stream h
      XGROUP DELCONSUMER @stream g/h a/b; XACK @stream g/h $id $id
      XREADGROUP GROUP g/h a/b COUNT $count STREAMS @stream >/>/0
      XREADGROUP GROUP g/h a/b NOACK STREAMS @stream >
      PFADD @hll $word $bit $bit $bit $bit; PFMERGE @hll @hll @hll
      GEOADD @geo $degrees $degrees $word $degrees $degrees $word
      GEOSEARCHSTORE @geo @geo FROMLONLAT $degrees $degrees BYRADIUS 500/3000 km
      """);

  /** Writes that Redis 7.0 answers, or does, a little differently. */
  private static final List<String> NEWER_WRITES =
      lines(
          """
      XCLAIM @stream g/h a/b/c 0 $id $id FORCE/JUSTID; XAUTOCLAIM @stream g/h a/c 0 $id COUNT $count
      XTRIM @stream MAXLEN ~ $count; XSETID @stream $id; XGROUP CREATECONSUMER @stream g/h a/b
      HEXPIRE @hash 0/90000/80000 FIELDS 2 $word $word; HPERSIST @hash FIELDS 1 $word
      HPEXPIREAT @hash 4000000000000/4100000000000 NX/XX/GT/LT FIELDS 1 $word
      """);

  private static final List<String> UNPREDICTABLE_WRITES =
      lines(
          """
      SPOP @set; SPOP @set $count; XADD @stream MAXLEN ~ 5 * f $word; SORT @set BY str* STORE @list
      """);

  /**
   * The other writes, and the forms that a master changes before it passes them on. No count may
   * overflow: Redis 7.0 would rewrite it as a negative one, and drop the group when it loads that.
   */
  private static final List<String> REMAINING_WRITES =
      lines(
          """
      SET @str $word NX/XX/GET/KEEPTTL; SET @str $word XX/GET PXAT $time; SETNX/GETSET @str $int
      SETEX/PSETEX @str 90000000 $word; MSET/MSETNX @str $word @str $int; INCR/DECR @str
      DECRBY @str $int; INCRBYFLOAT @str 0.1/-2.5/1e17; GETEX @str PERSIST; GETEX @str PXAT $time
      GETEX @str EX 90000; UNLINK @any; RENAMENX @any @any; MOVE @any 1; COPY @any @any DB 1 REPLACE
      PEXPIREAT/EXPIREAT @any $time NX/XX/GT/LT; PEXPIRE @any -1/90000000; HMSET @hash $word $int
      BLPOP/BRPOP @list @list 0.001; RPOPLPUSH @list @list; BRPOPLPUSH @list @list 0.001
      BLMOVE @list @list LEFT/RIGHT LEFT/RIGHT 0.001; BLMPOP 0.001 1 @list LEFT/RIGHT COUNT $count
      BZPOPMIN/BZPOPMAX @zset @zset 0.001; BZMPOP 0.001 1 @zset MIN/MAX COUNT $count
      ZREMRANGEBYLEX @zset - +; PFCOUNT @hll; GEOADD @geo NX/XX CH $degrees $degrees $word
      GEORADIUS @geo $degrees $degrees 3000 km STORE @geo; GEORADIUSBYMEMBER @geo $word 900 km STORE @geo
      XADD @stream MAXLEN ~ $count LIMIT $count $next f $word; XADD @stream NOMKSTREAM $next f $word
      XADD @stream MINID ~ $id LIMIT 0/2/100 $next f $word; XTRIM @stream MINID ~ $id LIMIT $count
      XTRIM @stream MAXLEN ~ $count LIMIT 3/100; XSETID @stream $next ENTRIESADDED 50/9000000000000000000
      XSETID @stream $next MAXDELETEDID $id; XGROUP CREATE @stream g/h $id ENTRIESREAD $count
      XGROUP SETID @stream g/h $ ENTRIESREAD -1/9000000000000000000
      XCLAIM @stream g/h a/b 0 $id $id IDLE/RETRYCOUNT $bit FORCE LASTID $id
      XREADGROUP GROUP g/h a/b BLOCK 1 STREAMS @stream @stream > >
      SPOP @set; SPOP @set $count; XADD timed MAXLEN ~ 5 * f $word; SORT @set BY str* STORE @list
      """);

  /** What Redis 8 and Valkey 9 add. */
  private static final List<String> LATER_WRITES =
      lines(
          """
      HSETEX @hash FIELDS 2 $word $word $word $int; HSETEX @hash EX/PX 90000000 FIELDS 1 $word $int
      HSETEX @hash NX/XX/FNX/FXX KEEPTTL FIELDS 2 $word $int $word $word
      HSETEX @hash FNX/FXX/XX PXAT $time FIELDS 1 $word $int; HSETEX @hash FIELDS 1 $word 1 PXAT $time
      HGETEX @hash PXAT $time FIELDS 2 $word $word; HGETEX @hash PERSIST FIELDS 2 $word $word
      HGETDEL @hash FIELDS 2 $word $word; HPEXPIREAT @hash $time FIELDS 2 $word $word NX/XX/GT/LT
      HEXPIREAT @hash 4000000000 FIELDS 1 $word; HPEXPIRE @hash 90000000 FIELDS 1 $word
      MSETEX 2 @str $word @str $int NX/XX/KEEPTTL; MSETEX 1 @str $word PXAT $time
      SET @str $word IFEQ/IFNE $word; DELIFEQ @str $word; DELEX @str IFEQ/IFNE $word
      INCREX @str BYINT $int EX 90000; XADD @stream KEEPREF MAXLEN 9 $next f $word
      INCREX @str BYFLOAT 0.5/-2.25 LBOUND -3 SATURATE PXAT $time ENX; INCREX @str UBOUND $int PERSIST
      BITOP DIFF/DIFF1/ANDOR/ONE @str @str @str @str; DELEX @any
      ZUNIONSTORE/ZINTERSTORE @zset 2 @zset @set WEIGHTS 1/2/0.5 $int AGGREGATE COUNT
      GEOSEARCHSTORE @geo @geo BYPOLYGON 3 1 1 41 $degrees $degrees 41
      XDELEX @stream KEEPREF/DELREF/ACKED IDS 2 $id $id; XACKDEL @stream g/h KEEPREF/DELREF/ACKED IDS 2 $id $id
      XTRIM @stream MAXLEN $count DELREF/ACKED; XADD @stream DELREF/ACKED MINID $id $next f $word
      XNACK @stream g/h SILENT/FAIL IDS 2 $id $id; XNACK @stream g/h FAIL IDS 1 $id RETRYCOUNT $count FORCE
      XREADGROUP GROUP g/h a/b COUNT $count CLAIM 0/9000000 STREAMS @stream >
      XADD once IDMP p/q $word * f $int; XADD once IDMPAUTO p/q MAXLEN 9 * $word $count
      XCFGSET once IDMP-MAXSIZE 2/100 IDMP-DURATION 9000; XIDMPRECORD @stream p $word $id
      ARSET @array $bit $word $int 1.5/-0.0/3.0/0.1; ARMSET @array $index $word $index $word
      ARDEL @array $bit $index; ARDELRANGE @array $bit $index; ARINSERT @array $word $int
      ARRING @array 3/5/400 $word $word; ARSEEK @array $index
      """);

  private static final List<String> READS =
      lines(
          """
      GET @str; GET @hll; TYPE @any; GETBIT @str $bit; BITFIELD_RO @str GET i9/u13/i64 $bit
      LRANGE @list $int $int; LINDEX @list $int; LLEN @list; LPOS @list $word RANK $int COUNT $count
      SMEMBERS @set; SCARD @set; SMISMEMBER @set $word $int; SUNION/SINTER/SDIFF @set @set
      SINTERCARD 2 @set @set LIMIT $count; SORT_RO @set ALPHA GET # GET str*; SORT @zset BY nosort DESC
      HGETALL/HLEN @hash; HMGET @hash $word $word; HSTRLEN/HEXISTS @hash $word
      ZRANGE @zset $int $int WITHSCORES; ZRANGE @zset $bound $bound BYSCORE REV LIMIT $count $int
      ZRANK/ZREVRANK/ZSCORE @zset $word; ZCOUNT @zset $bound $bound; ZINTERCARD 2 @zset @set
      ZUNION/ZINTER/ZDIFF 2 @zset @zset WITHSCORES
      XRANGE @stream $id + COUNT $count; XREVRANGE @stream $id -; XLEN @stream; XPENDING @stream g/h
      XREAD COUNT $count STREAMS @stream @stream $id $id; PFCOUNT @hll; PFCOUNT @hll @hll
      GEOPOS/GEOHASH @geo $word $word; GEODIST @geo $word $word km/mi
      GEOSEARCH @geo FROMLONLAT $degrees $degrees BYBOX 900/5000 900/4000 km WITHDIST WITHHASH
      """);

  private static final List<String> NEWER_READS =
      lines(
          """
      BITCOUNT @str $int $int BYTE/BIT; BITPOS @str 0/1 $int; BITPOS @str 0/1 $int $int BYTE/BIT
      ZRANK @zset $word WITHSCORE; XINFO GROUPS @stream
      """);

  private final Random random;
  private final List<String> writes = new ArrayList<>(WRITES);
  private final List<String> reads = new ArrayList<>(READS);
  private long lastId;

  public RandomCommands(long seed) {
    random = new Random(seed);
  }

  /** Adds what needs Redis 7.4, such as the expiry of hash fields. */
  public RandomCommands withNewer() {
    writes.addAll(NEWER_WRITES);
    reads.addAll(NEWER_READS);
    return this;
  }

  /** Adds writes whose result depends on chance or on the clock. */
  public RandomCommands withUnpredictable() {
    writes.addAll(UNPREDICTABLE_WRITES);
    return this;
  }

  /** Adds every other write. Some wait for a millisecond, and not every server knows each. */
  public RandomCommands withEveryWrite() {
    // Redis makes a string longer for a BITFIELD that fails, and does not pass that on.
    writes.replaceAll(template -> template.replace("/FAIL", ""));
    writes.addAll(REMAINING_WRITES);
    writes.addAll(LATER_WRITES);
    return withNewer();
  }

  public List<String> next() {
    return fill(pick(random.nextInt(3) == 0 ? reads : writes));
  }

  /** A command that may write. It may also fail, as on a key of another type. */
  public List<String> nextWrite() {
    return fill(pick(writes));
  }

  /** What the keys hold, in a form that does not depend on the order of any table. */
  public static Map<String, String> contents(Client client) {
    Map<String, String> contents = new TreeMap<>();
    for (String key : KEYS) {
      List<String> command =
          switch (client.ask("TYPE " + key).text()) {
            case "list" -> List.of("LRANGE", key, "0", "-1");
            case "set" -> List.of("SMEMBERS", key);
            case "hash" -> List.of("HGETALL", key);
            case "zset" -> List.of("ZRANGE", key, "0", "-1", "WITHSCORES");
            case "stream" -> List.of("XRANGE", key, "-", "+");
            case "array" -> List.of("ARGREP", key, "-", "+", "GLOB", "*", "WITHVALUES");
            default -> List.of("GET", key);
          };
      contents.put(key, comparable(command, client.ask(command)));
    }
    return contents;
  }

  /** A reply as text, sorted if its order has no meaning. */
  public static String comparable(List<String> command, Reply reply) {
    int width =
        switch (command.get(0)) {
          case "SMEMBERS", "SUNION", "SINTER", "SDIFF" -> 1;
          case "HGETALL" -> 2;
          default -> 0;
        };
    if (width == 0 || reply.elements().isEmpty()) {
      return reply.toString();
    }
    return reply.type()
        + IntStream.range(0, reply.elements().size() / width)
            .mapToObj(i -> reply.elements().subList(i * width, (i + 1) * width).toString())
            .sorted()
            .collect(Collectors.joining());
  }

  private static List<String> lines(String text) {
    return List.of(text.strip().split("; |\n", -1));
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private List<String> fill(String template) {
    return Stream.of(template.split(" ", -1)).map(this::word).toList();
  }

  private String word(String token) {
    if (token.startsWith("@")) {
      boolean any = token.equals("@any") || random.nextInt(60) == 0;
      return any ? pick(KEYS) : token.substring(1) + random.nextInt(3);
    }
    return switch (token) {
      case "$word" -> random.nextInt(25) == 0 ? "long".repeat(20) : word("a/b/c/d/e/f/g/0/1/2/-7");
      case "$int" -> Integer.toString(random.nextInt(21) - 10);
      case "$count" -> Integer.toString(random.nextInt(5));
      case "$bit" -> Integer.toString(random.nextInt(300));
      case "$index" -> word("0/1/2/5/4096/1099511627776/18446744073709551614");
      case "$score" -> word("1/2/3/-4/0.5/2.25/100/inf/-inf");
      case "$bound" -> word("1/(1/2.25/(3/-4/-inf/+inf");
      case "$degrees" -> Double.toString(random.nextInt(4000) / 100.0 + 1);
      case "$time" -> word("1/4000000000000/4100000000000/4200000000000");
      case "$next" -> ++lastId + "-1";
      case "$id" -> Math.max(0, lastId - random.nextInt(20)) + "-1";
      default -> pick(List.of(token.split("/", -1)));
    };
  }
}
