package dev.vesper.cluster.failover;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class VoterPlanTest {
  private static String next(String voters, String up, String lost) {
    return String.join(
        "", VoterPlan.next(List.of(voters.split("", 0)), List.of(up.split("", 0)), lost::contains));
  }

  @Test
  void lostVoterIsReplacedAndNeverLeavesFewerThanThree() {
    assertThat(next("abc", "abd", "c")).isEqualTo("abd");
    assertThat(next("abc", "ab", "c")).isEqualTo("abc");
    assertThat(next("abcde", "abc", "de")).isEqualTo("abce");
  }

  @Test
  void groupGrowsOneAtATimeOnceThereAreFiveNodes() {
    assertThat(next("abc", "abcd", "")).isEqualTo("abc");
    assertThat(next("abc", "abcdef", "")).isEqualTo("abcd");
    assertThat(next("abcd", "abcdef", "")).isEqualTo("abcde");
    assertThat(next("abcde", "abcdef", "")).isEqualTo("abcde");
  }
}
