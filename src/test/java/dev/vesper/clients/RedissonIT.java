package dev.vesper.clients;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Await;
import dev.vesper.testing.ServerTest;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.redisson.Redisson;
import org.redisson.api.RBlockingQueue;
import org.redisson.api.RBucket;
import org.redisson.api.RFuture;
import org.redisson.api.RLock;
import org.redisson.api.RMap;
import org.redisson.api.RMapCache;
import org.redisson.api.RMapCacheNative;
import org.redisson.api.RRateLimiter;
import org.redisson.api.RTopic;
import org.redisson.api.RateType;
import org.redisson.api.RedissonClient;
import org.redisson.config.Config;

class RedissonIT extends ServerTest {
  private RedissonClient redisson;

  @BeforeEach
  void connect() {
    Config config = new Config().setLockWatchdogTimeout(6000).setNettyThreads(2).setThreads(2);
    config
        .useSingleServer()
        .setAddress("redis://127.0.0.1:" + start().port())
        .setConnectionMinimumIdleSize(2)
        .setTimeout(60_000);
    redisson = Redisson.create(config);
  }

  @AfterEach
  void disconnect() {
    redisson.shutdown();
  }

  @Test
  void watchdogRenewsALockAndAWaiterGetsItOnRelease() throws Exception {
    RLock lock = redisson.getLock("lock");
    assertThat(lock.tryLock()).isTrue();
    RBucket<String> key = redisson.getBucket("lock");
    long firstDeadline = key.getExpireTime();
    long otherThread = -7;
    assertThat(lock.tryLockAsync(otherThread).get()).isFalse();
    RFuture<Void> waiter = lock.lockAsync(otherThread);
    Await.until("the renewal", () -> key.getExpireTime() > firstDeadline);
    assertThat(lock.getHoldCount()).isOne();
    assertThat(waiter.isDone()).isFalse();
    lock.unlock();
    waiter.get(60, SECONDS);
    assertThat(lock.isHeldByThread(otherThread)).isTrue();
  }

  @Test
  void mapEntriesExpireOneByOne() {
    RMapCache<String, Integer> scripted = redisson.getMapCache("scripted");
    scripted.put("brief", 1, 100, MILLISECONDS);
    scripted.put("lasting", 2, 1000, SECONDS);
    RMapCacheNative<String, Integer> fields = redisson.getMapCacheNative("fields");
    fields.put("brief", 1, Duration.ofMillis(100));
    fields.put("lasting", 2, Duration.ofSeconds(1000));
    for (RMap<String, Integer> map : List.of(scripted, fields)) {
      Await.until("the expiry", () -> map.get("brief") == null);
      assertThat(map.readAllMap()).isEqualTo(Map.of("lasting", 2));
    }
    assertThat(scripted.remainTimeToLive("lasting")).isBetween(1L, 1_000_000L);
    assertThat(fields.remainTimeToLive("lasting")).isBetween(1L, 1_000_000L);
  }

  @Test
  void rateLimiterGivesOnlyItsPermitsAndRefills() {
    RRateLimiter hourly = redisson.getRateLimiter("hourly");
    assertThat(hourly.trySetRate(RateType.OVERALL, 5, Duration.ofHours(1))).isTrue();
    assertThat(hourly.tryAcquire(3)).isTrue();
    assertThat(hourly.tryAcquire(3)).isFalse();
    assertThat(hourly.availablePermits()).isEqualTo(2);
    RRateLimiter quick = redisson.getRateLimiter("quick");
    quick.trySetRate(RateType.OVERALL, 2, Duration.ofMillis(100));
    assertThat(quick.tryAcquire(2)).isTrue();
    assertThat(quick.tryAcquire(2, Duration.ofSeconds(60))).isTrue();
  }

  @Test
  @SuppressWarnings("deprecation") // Applications still use it.
  void delayedQueueDeliversWhatIsDue() throws InterruptedException {
    RBlockingQueue<String> queue = redisson.getBlockingQueue("queue");
    var delayed = redisson.getDelayedQueue(queue);
    delayed.offer("distant", 1000, SECONDS);
    delayed.offer("soon", 100, MILLISECONDS);
    assertThat(queue.poll(60, SECONDS)).isEqualTo("soon");
    assertThat(queue.poll()).isNull();
    assertThat(delayed.readAll()).containsExactly("distant");
    delayed.destroy();
  }

  @Test
  void topicReachesItsListener() throws InterruptedException {
    BlockingQueue<String> heard = new LinkedBlockingQueue<>();
    RTopic topic = redisson.getTopic("news");
    topic.addListener(String.class, (channel, message) -> heard.add(channel + " " + message));
    assertThat(topic.publish("héllo")).isOne();
    assertThat(heard.poll(60, SECONDS)).isEqualTo("news héllo");
  }
}
