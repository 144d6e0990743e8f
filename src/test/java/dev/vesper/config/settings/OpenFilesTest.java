package dev.vesper.config.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.UnixOperatingSystemMXBean;
import dev.vesper.config.Config;
import dev.vesper.config.StartupException;
import dev.vesper.testing.Configs;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class OpenFilesTest {
  private final Config config = Configs.defaults();
  private final AtomicLong limit = new AtomicLong(1024);
  private final OpenFiles files = new OpenFiles(config, limit::get, 40);

  private void setMaxclients(int clients) {
    config.set(List.of(Map.entry("maxclients", Integer.toString(clients))), false);
  }

  @Test
  void maxclientsIsLoweredToWhatTheLimitLeaves() {
    files.enforce();
    assertThat(config.get(NetworkSettings.MAXCLIENTS)).isEqualTo(920);
    assertThat(files.sockets()).isBetween(921L, 1024L - 40 - 32);
  }

  @Test
  void configSetIsRefusedUntilTheLimitIsRaised() {
    files.enforce();
    assertThatThrownBy(() -> setMaxclients(921))
        .hasMessage(
            "CONFIG SET failed (possibly related to argument 'maxclients') - The operating system"
                + " is not able to handle the specified number of clients, try with 920");
    assertThat(config.get(NetworkSettings.MAXCLIENTS)).isEqualTo(920);
    limit.set(4096);
    setMaxclients(2000);
    assertThat(files.sockets()).isGreaterThan(2000);
  }

  @Test
  void limitThatLeavesNoClientStopsTheStart() {
    limit.set(100);
    assertThatThrownBy(files::enforce)
        .isInstanceOf(StartupException.class)
        .hasMessageContaining("ulimit -n");
  }

  @Test
  void bothSourcesGiveTheSameLimit() {
    assertThat(OpenFiles.readLimit())
        .isEqualTo(
            OpenFiles.askJmx(UnixOperatingSystemMXBean::getMaxFileDescriptorCount, Long.MAX_VALUE));
  }
}
