package dev.graft.benchmark.guest;

import static java.util.Objects.requireNonNull;

import dev.graft.launcher.Folders;
import dev.graft.launcher.Platform;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Calls hello in the real platform, which it boots from the home that is its working folder. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@SuppressWarnings("NullAway.Init") // JMH sets the fields up.
public class DispatchBenchmark {
    /** In the order of {@link HelloCalls}. */
    public enum Way {
        DIRECT,
        NO_OPTIONS,
        ONE_OPTION
    }

    /** Counts how often a thread had to wait for a monitor. */
    @State(Scope.Thread)
    @AuxCounters(AuxCounters.Type.EVENTS)
    public static class Monitors {
        private final long thread = Thread.currentThread().getId();
        private long before;

        @Setup(Level.Iteration)
        public void begin() {
            before += blocked();
        }

        public long blocked() {
            return ManagementFactory.getThreadMXBean().getThreadInfo(thread).getBlockedCount() - before;
        }
    }

    @Param
    public Way way;

    private Platform platform;
    private Supplier<?> hello;

    @Setup
    @SuppressWarnings("EnumOrdinal") // Only the JDK's types can cross into the framework.
    public void boot() throws Exception {
        Path home = Path.of("").toAbsolutePath();
        Folders folders = new Folders(
                home,
                home.resolve("lib"),
                home.resolve("config"),
                home.resolve("plugins"),
                home.resolve("extras"),
                home.resolve("data"));
        platform = Platform.server(folders, Map.of("graft.port", "0"));
        platform.start();
        Callable<?> calls = (Callable<?>) requireNonNull(System.getProperties().remove(HelloCalls.KEY));
        hello = (Supplier<?>) ((List<?>) calls.call()).get(way.ordinal());
        if (!hello.get().equals(way == Way.ONE_OPTION ? "Hello, Ada!\n" : "Hello, world!\n")) {
            throw new IllegalStateException("hello printed \"" + hello.get() + "\"");
        }
    }

    @Benchmark
    public Object call(Monitors monitors) {
        return hello.get();
    }

    @TearDown
    public void stop() {
        platform.stop();
    }
}
