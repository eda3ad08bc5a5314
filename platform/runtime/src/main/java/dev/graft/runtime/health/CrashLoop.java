package dev.graft.runtime.health;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;

import dev.graft.runtime.Home;
import dev.graft.store.disk.Blobs;
import dev.graft.store.disk.Storage;
import dev.graft.store.revision.Revision;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;

/**
 * Decides whether the last two runs were ended by a plugin. A kill looks like {@code Runtime.halt} from outside, so
 * an end counts against a plugin only with evidence.
 *
 * @param earlyEnds how many runs in a row have now ended badly
 * @param suspect the hash of the plugin that the last of them is put down to; may be empty
 * @param guilty by hash, the plugins to set aside and what each has done
 */
public record CrashLoop(int earlyEnds, String suspect, Map<String, String> guilty) {
    private static final CrashLoop NONE = new CrashLoop(0, "", Map.of());

    /** What can be found out about a run that has ended, as the hashes of plugins. */
    interface Evidence {
        /** Returns the plugin that Java's crash report names; empty if there is no report, or it names none. */
        String crashed() throws IOException;

        Set<String> callingHalt() throws IOException;
    }

    /** Judges how the last run ended, sets aside who is to blame, and begins this run's marker. */
    public static RunMarker open(Storage storage, Home home, Revision stored, Blobs blobs, Quarantine quarantine)
            throws IOException {
        Path file = home.data().resolve("run");
        RunMarker.Mark last = storage.read(file)
                .map(bytes -> RunMarker.Mark.parse(new String(bytes, UTF_8)))
                .orElse(RunMarker.Mark.CLEAN);

        CrashLoop loop = judge(
                last,
                new CrashEvidence(
                        home.data().resolve("logs/crash.log"),
                        file,
                        last.plugin(),
                        stored,
                        home.plugins(),
                        blobs,
                        quarantine));
        loop.guilty.forEach((sha, deed) -> quarantine.addForGood(
                sha, "the server ended twice in a row " + deed + "; graft plugin start or install tries it again"));
        return new RunMarker(new RandomAccessFile(file.toFile(), "rw"), loop.earlyEnds, loop.suspect);
    }

    static CrashLoop judge(RunMarker.Mark last, Evidence evidence) throws IOException {
        if (last.phase() == RunMarker.Phase.STOPPED) {
            return NONE;
        } else if (last.plugin().isEmpty()) {
            // No plugin had started yet.
            return new CrashLoop(last.earlyEnds(), last.earlierSuspect(), Map.of());
        } else if (last.phase() == RunMarker.Phase.EXITING) {
            return blame(last, last.plugin(), "because this plugin called System.exit");
        }
        String crashed = evidence.crashed();
        if (!crashed.isEmpty()) {
            return blame(last, crashed, "by a crash of Java in this plugin's code (see data/logs/crash.log)");
        } else if (last.phase() == RunMarker.Phase.RUNNING) {
            return NONE;
        }
        String starting = last.phase() == RunMarker.Phase.STARTING_PLUGIN ? last.plugin() : "";
        Set<String> halting = last.earlyEnds() == 0 ? Set.of() : evidence.callingHalt();
        if (halting.isEmpty()) {
            return blame(last, starting, "while this plugin was starting");
        }
        String deed = "within a minute of its start, and this plugin or a library of it calls Runtime.halt";
        return new CrashLoop(
                0,
                "",
                (halting.contains(starting) ? Set.of(starting) : halting)
                        .stream().collect(toMap(sha -> sha, sha -> deed)));
    }

    private static CrashLoop blame(RunMarker.Mark last, String suspect, String deed) {
        return !suspect.isEmpty() && suspect.equals(last.earlierSuspect())
                ? new CrashLoop(0, "", Map.of(suspect, deed))
                : new CrashLoop(last.earlyEnds() + 1, suspect, Map.of());
    }
}
