package dev.graft.runtime.health;

import dev.graft.store.revision.Plugin;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A line in {@code data/run} that says what the process is doing, so that the next one can tell how it ended. It is
 * never synced, since it needs to outlast only the process.
 */
public final class RunMarker {
    /** A marker that notes nothing, for a process that is no server. */
    public static final RunMarker NONE = new RunMarker(null, 0, "");

    private static final Duration EARLY = Duration.ofMinutes(1);
    private static final int WIDTH = 160;
    private static final String NOBODY = "-";
    private static final Pattern LINE = Pattern.compile("([A-Z_]+) (\\S+) (\\d{1,9}) (\\S+) *\n");

    private final int earlyEnds;
    private final String earlierSuspect;
    private final long began = System.nanoTime();
    private @Nullable RandomAccessFile file;
    private Phase phase = Phase.STARTING;
    private String plugin = "";

    /** What a process was doing when it last wrote. */
    enum Phase {
        STARTING,
        /** The start of the server waits for code of the plugin. */
        STARTING_PLUGIN,
        /** It has been ready for less than a minute. */
        YOUNG,
        RUNNING,
        /** The plugin has called {@code System.exit}, and no caller had asked for that. */
        EXITING,
        STOPPED
    }

    /**
     * What a process has left.
     *
     * @param plugin the hash of the plugin that the phase names, or else of the one that was started last; may be empty
     * @param earlyEnds how many runs before it had ended badly, one after the other
     * @param earlierSuspect the hash of the plugin that the last of those was put down to; may be empty
     */
    record Mark(Phase phase, String plugin, int earlyEnds, String earlierSuspect) {
        static final Mark CLEAN = new Mark(Phase.STOPPED, "", 0, "");

        static Mark parse(String text) {
            Matcher line = LINE.matcher(text);
            return Stream.of(Phase.values())
                    .filter(phase -> line.matches() && phase.name().equals(line.group(1)))
                    .findFirst()
                    .map(phase -> new Mark(
                            phase,
                            line.group(2).replace(NOBODY, ""),
                            Integer.parseInt(line.group(3)),
                            line.group(4).replace(NOBODY, "")))
                    .orElse(CLEAN);
        }
    }

    RunMarker(@Nullable RandomAccessFile file, int earlyEnds, String earlierSuspect) {
        this.file = file;
        this.earlyEnds = earlyEnds;
        this.earlierSuspect = earlierSuspect;
        write(Phase.STARTING);
    }

    public synchronized void entering(Plugin running) {
        if (phase.compareTo(Phase.EXITING) < 0) {
            plugin = running.sha();
            write(phase == Phase.STARTING ? Phase.STARTING_PLUGIN : phase);
        }
    }

    public synchronized void left() {
        advance(Phase.STARTING_PLUGIN, Phase.STARTING);
    }

    public synchronized void ready() {
        advance(Phase.STARTING, Phase.YOUNG);
    }

    /** Notes, once it is so, that the process has outlived its start. */
    public synchronized void age() {
        if (System.nanoTime() - began > EARLY.toNanos()) {
            advance(Phase.YOUNG, Phase.RUNNING);
        }
    }

    public synchronized void exiting(Plugin caller) {
        plugin = caller.sha();
        write(Phase.EXITING);
    }

    public synchronized void stopped() {
        write(phase == Phase.EXITING ? phase : Phase.STOPPED);
        close();
    }

    private void advance(Phase from, Phase to) {
        if (phase == from) {
            write(to);
        }
    }

    private void write(Phase next) {
        phase = next;
        try {
            if (file != null) {
                String line = String.join(
                        " ",
                        phase.name(),
                        plugin.isEmpty() ? NOBODY : plugin,
                        Integer.toString(earlyEnds),
                        earlierSuspect.isEmpty() ? NOBODY : earlierSuspect);
                file.seek(0);
                file.writeBytes(line + " ".repeat(Math.max(0, WIDTH - line.length())) + "\n");
            }
        } catch (IOException e) {
            LoggerFactory.getLogger("graft").warn("a crash of this run could not be traced: {}", e.getMessage());
            close();
        }
    }

    private void close() {
        RandomAccessFile open = file;
        file = null;
        try {
            if (open != null) {
                open.close();
            }
        } catch (IOException e) {
            LoggerFactory.getLogger("graft").warn("data/run cannot be closed: {}", e.getMessage());
        }
    }
}
