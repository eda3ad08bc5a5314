package dev.graft.runtime.watch;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.ConfigConsumer;
import dev.graft.api.Default;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.runtime.WatchedFolders;
import dev.graft.runtime.server.Scripted;
import dev.graft.runtime.server.WithRuntime;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which files go live, which wait, and what ends the wait. */
class FileEditProposerTest extends WithRuntime {
    private final List<Record> applied = new CopyOnWriteArrayList<>();

    public record Level(@Default("1") int level) {}

    public record Regional(int level, String region) {}

    @Name("tuned")
    private final class Tuned implements ConfigConsumer<Level> {
        @Override
        public void apply(Level settings) {
            applied.add(settings);
        }
    }

    @Name("tuned")
    private final class Needy implements ConfigConsumer<Regional> {
        @Override
        public void apply(Regional settings) {
            applied.add(settings);
        }
    }

    @Name("shout")
    private static final class Shout implements Command<None> {
        @Override
        public void run(None options, Call call) {}
    }

    private static Scripted.Script offering(Object service) {
        Class<?> api = service instanceof Command ? Command.class : ConfigConsumer.class;
        return context -> context.registerService(api.getName(), service, null);
    }

    private void drop(String file, String name, int version, Scripted.Script start) throws IOException {
        Files.write(home.resolve("plugins/" + file), Scripted.jar(name, version, start));
    }

    private void write(String file, String... lines) throws IOException {
        Files.write(home.resolve("config/" + file), List.of(lines));
    }

    /** Looks at the folders, and checks which files are rejected then. */
    private void reload(String... rejected) {
        server.folders().reload();
        assertThat(server.folders().rejected())
                .map(WatchedFolders.Rejected::subject)
                .containsExactlyInAnyOrder(rejected);
    }

    private void runTuned() throws IOException {
        drop("tuned.jar", "tuned", 1, offering(new Tuned()));
        write("tuned.ini", "level = 2");
        reload();
        assertThat(applied).containsExactly(new Level(2));
        applied.clear();
    }

    @Test
    void makesOneRevisionOfASoundBatch() throws IOException {
        long before = revision();
        drop("a.jar", "a", 1, context -> {});
        runTuned();
        assertThat(running()).containsExactly("a 1.0.0", "tuned 1.0.0");
        assertThat(revision()).isEqualTo(before + 1);
    }

    @Test
    void rejectsOnlyTheFilesOfABatchThatAreAtFault() throws IOException {
        runTuned();
        drop("good.jar", "good", 1, context -> {});
        drop("bad.jar", "bad", 1, Scripted::fail);
        Files.writeString(home.resolve("plugins/half.jar"), "half");
        write("tuned.ini", "level = many");
        write("other.ini", "k = 1");
        reload("plugins/bad.jar", "plugins/half.jar", "config/tuned.ini");
        assertThat(running()).containsExactly("good 1.0.0", "tuned 1.0.0");
        assertThat(server.live().routes().settings().pids()).contains("other");
        assertThat(applied).isEmpty();
    }

    @Test
    void neitherTriesNorReportsABadJarAgainUntilItChanges() throws IOException {
        AtomicInteger starts = new AtomicInteger();
        drop("bad.jar", "bad", 1, context -> {
            starts.incrementAndGet();
            Scripted.fail(context);
        });
        reload("plugins/bad.jar");
        drop("good.jar", "good", 1, context -> {});
        write("other.ini", "k = 1");
        reload("plugins/bad.jar");
        assertThat(starts).hasValue(1);
        assertThat(server.rejections().list()).hasSize(1);
        drop("bad.jar", "bad", 2, context -> {});
        reload();
        assertThat(running()).contains("bad 2.0.0");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void takesAJarAndItsNewKeyTogetherInEitherOrder(boolean jarFirst) throws IOException {
        runTuned();
        long before = revision();
        if (jarFirst) {
            drop("tuned.jar", "tuned", 2, offering(new Needy()));
            reload("plugins/tuned.jar");
            write("tuned.ini", "level = 2", "region = north");
        } else {
            write("tuned.ini", "level = 2", "region = north");
            reload("config/tuned.ini");
            drop("tuned.jar", "tuned", 2, offering(new Needy()));
        }
        reload();
        assertThat(applied).containsExactly(new Regional(2, "north"));
        assertThat(revision()).isEqualTo(before + 1);
        assertThat(server.rejections().list()).hasSize(1);
    }

    @Test
    void holdsANewPluginBackWhileItsOnlyFileIsRejected() throws IOException {
        drop("tuned.jar", "tuned", 1, offering(new Tuned()));
        write("tuned.ini", "level = many");
        reload("config/tuned.ini");
        assertThat(running()).isEmpty();
        assertThat(applied).isEmpty();
        Files.delete(home.resolve("config/tuned.ini"));
        reload();
        assertThat(applied).containsExactly(new Level(1));
    }

    @Test
    void takesASecondClaimToANameOnceTheNameIsFree() throws IOException {
        drop("shout.jar", "shout", 1, offering(new Shout()));
        reload();
        drop("rival.jar", "rival", 5, offering(new Shout()));
        reload("plugins/rival.jar");
        propose(draft -> draft.remove("shout"));
        reload();
        assertThat(running()).containsExactly("rival 5.0.0");
    }

    @Test
    void keepsTheOldVersionWhenItsFileIsDeletedForABadSuccessor() throws IOException {
        runTuned();
        Files.delete(home.resolve("plugins/tuned.jar"));
        drop("tuned-2.jar", "tuned", 2, Scripted::fail);
        reload("plugins/tuned-2.jar, deleting plugins/tuned.jar");
        Files.writeString(home.resolve("plugins/tuned-2.jar"), "half");
        reload("plugins/tuned-2.jar, deleting plugins/tuned.jar");
        assertThat(running()).containsExactly("tuned 1.0.0");
        Files.delete(home.resolve("plugins/tuned-2.jar"));
        reload();
        assertThat(running()).isEmpty();
    }

    @Test
    void keepsARejectedFileOutWhileItsPluginIsStopped() throws IOException {
        runTuned();
        write("tuned.ini", "level = many");
        reload("config/tuned.ini");
        propose(draft -> draft.stop("tuned"));
        reload("config/tuned.ini");
        propose(draft -> draft.start("tuned"));
        reload("config/tuned.ini");
        assertThat(applied).containsExactly(new Level(2));
    }

    @Test
    void triesAFileAgainWhenAFileThatItRefersToIsMended() throws IOException {
        runTuned();
        Files.writeString(home.resolve("level"), "many");
        write("tuned.ini", "level = ${file:../level}");
        reload("config/tuned.ini");
        Files.writeString(home.resolve("level"), "7");
        reload();
        assertThat(applied).containsExactly(new Level(7));
    }
}
