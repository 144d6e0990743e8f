package dev.vesper.command.geo;

import dev.vesper.testing.Client;
import dev.vesper.testing.TestEngine;
import org.junit.jupiter.api.Test;

final class GeoCommandsTest {
  private final Client client = new TestEngine().connect();

  @Test
  void searchCrossesTheDateLine() {
    client.given("GEOADD g 179.9 0 west -179.95 0 east 170 0 far");
    client.expect("GEOSEARCH g FROMLONLAT 179.99 0 BYRADIUS 50 km ASC", "[\"east\", \"west\"]");
  }

  @Test
  void onePlaceOffTheMapAddsNone() {
    client.expect(
        "GEOADD g 1 1 a 0 86 b", "-ERR invalid longitude,latitude pair 0.000000,86.000000");
    client.expect("EXISTS g", ":0");
  }
}
