package dev.graft.benchmark;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.Stream;

/** What the figures were taken on. */
final class Machine {
    private final long start = System.nanoTime();
    private final double load = ManagementFactory.getOperatingSystemMXBean().getSystemLoadAverage();

    String describe() throws IOException {
        String text = String.format(
                Locale.ROOT,
                "%s, %s cores, %.0f GB, %s %s. The load average was %.2f before the run, which took %.0f s.%n",
                field("/proc/cpuinfo", "model name"),
                Runtime.getRuntime().availableProcessors(),
                Double.parseDouble(field("/proc/meminfo", "MemTotal").replace("kB", "")) / (1 << 20),
                System.getProperty("java.vm.name"),
                System.getProperty("java.runtime.version"),
                load,
                (System.nanoTime() - start) / 1e9);
        return Stream.of("GRAFT_JAVA_OPTS", "JAVA_OPTS", "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS")
                .filter(name -> System.getenv(name) != null)
                .map(name -> "**" + name + " is set,** so not every server ran as it ships.\n")
                .reduce(text, String::concat);
    }

    private static String field(String file, String name) throws IOException {
        return Files.readAllLines(Path.of(file)).stream()
                .filter(line -> line.startsWith(name))
                .map(line -> line.substring(line.indexOf(':') + 1).strip())
                .findFirst()
                .orElse("unknown " + name);
    }
}
