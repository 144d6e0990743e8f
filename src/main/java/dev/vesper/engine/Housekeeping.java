package dev.vesper.engine;

import dev.vesper.command.Loop;
import dev.vesper.config.Config;
import dev.vesper.config.settings.GeneralSettings;
import dev.vesper.engine.memory.Pressure;
import java.util.ArrayList;
import java.util.List;

/** The tick that comes {@code hz} times a second, and the chores that it does between commands. */
public final class Housekeeping {
  private final Config config;
  private final Loop loop;
  private final ServerClock time;
  private final Scheduler scheduler;
  private final Pressure pressure;
  private final Recovery recovery;
  private final Tidying tidying;
  private final List<Runnable> chores = new ArrayList<>();

  Housekeeping(
      Config config,
      Loop loop,
      ServerClock time,
      Scheduler scheduler,
      Pressure pressure,
      Recovery recovery,
      Tidying tidying) {
    this.config = config;
    this.loop = loop;
    this.time = time;
    this.scheduler = scheduler;
    this.pressure = pressure;
    this.recovery = recovery;
    this.tidying = tidying;
  }

  /** Runs the chore on every tick at which no command is under way. */
  public void add(Runnable chore) {
    chores.add(chore);
  }

  public void start() {
    planTick();
  }

  private void planTick() {
    loop.after(1000 / config.get(GeneralSettings.HZ), this::tick);
  }

  private void tick() {
    if (recovery.isHalted()) {
      return;
    }
    planTick();
    pressure.review();
    if (!scheduler.isHeld()) {
      time.refresh();
      chores.forEach(Runnable::run);
      tidying.begin();
    }
    scheduler.turn();
  }
}
