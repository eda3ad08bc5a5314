package dev.graft.runtime.pipeline;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.graft.api.ConfigConsumer;
import dev.graft.api.Default;
import dev.graft.api.Name;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.configadmin.TypedValues;
import dev.graft.runtime.plugin.Task;
import dev.graft.runtime.server.InProcess;
import dev.graft.runtime.server.Scripted;
import dev.graft.runtime.server.WithRuntime;
import dev.graft.store.journal.ConfigurationLog;
import dev.graft.store.revision.Rejection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Dictionary;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.SynchronousBundleListener;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.cm.ManagedService;

/** Whose word counts when bundles and operators both set values, on a real Config Admin. */
class BundleWritesTest extends WithRuntime {
    private final List<String> told = new CopyOnWriteArrayList<>();

    public record Pool(@Default("0") int size, @Default("") String label) {}

    @Name("pool")
    private final class PoolConsumer implements ConfigConsumer<Pool> {
        @Override
        public void apply(Pool settings) {
            told.add("consumer " + settings.size() + settings.label());
        }
    }

    @Override
    protected InProcess open() throws Exception {
        return InProcess.serving(home);
    }

    private static void write(ConfigurationAdmin admin, String pid, String key, Object value) throws IOException {
        Configuration configuration = admin.getConfiguration(pid, "?");
        Dictionary<String, Object> values =
                requireNonNullElse(configuration.getProperties(), FrameworkUtil.asDictionary(new HashMap<>()));
        values.put(key, value);
        configuration.update(values);
    }

    private void write(String pid, String key, Object value) throws IOException {
        write(admin(), pid, key, value);
    }

    private Map<String, Object> read(String pid) throws Exception {
        Configuration[] found = admin().listConfigurations("(service.pid=" + pid + ")");
        return found == null ? null : TypedValues.of(found[0].getProperties());
    }

    private Proposal.Edit consumer() throws IOException {
        return install(Scripted.jar(
                "typed",
                1,
                context -> context.registerService(ConfigConsumer.class.getName(), new PoolConsumer(), null)));
    }

    private Proposal.Edit listener(String name, String pid) throws IOException {
        return install(Scripted.jar(
                name,
                1,
                context -> register(
                        context,
                        ManagedService.class,
                        values -> {
                            told.add(name + " " + (values == null ? null : values.get("k")));
                            if (values != null && "bad".equals(values.get("k"))) {
                                throw new IllegalArgumentException("k is bad");
                            }
                        },
                        pid)));
    }

    private void awaitTold(String line) {
        eventually(() -> assertThat(told).contains(line));
    }

    @Test
    void letsTheLaterWordWinAndARollbackBringBackTheWriteThatWasBeaten() throws Exception {
        propose(file("db", "k = first\nother = 1"));
        write("db", "k", "written");
        long written = revision();
        propose(file("db", "k = first\nother = 2"));
        assertThat(read("db")).isEqualTo(Map.of("k", "written", "other", "2"));
        propose(file("db", "k = edited\nother = 2"));
        propose(file("db", "k = first\nother = 2"));
        restart();
        assertThat(read("db")).containsEntry("k", "first");
        rollBackTo(written);
        assertThat(read("db")).isEqualTo(Map.of("k", "written", "other", "1"));
    }

    @Test
    void letsASetBeatAWriteThoughItSetsWhatItDidBeforeAndKeepsFilesBelowIt() throws Exception {
        propose(set("db", "k", "set"));
        write("db", "k", "written");
        propose(set("db", "k", "set"));
        assertThat(read("db")).containsEntry("k", "set");
        write("db", "k", "again");
        propose(file("db", "k = edited"));
        assertThat(read("db")).containsEntry("k", "set");
        write("db", "k", "once more");
        propose(unset("db", "k"));
        assertThat(read("db")).containsEntry("k", "edited");
    }

    @Test
    void undoesAnOperatorsValueThatABundleHasOnlyCopied() throws Exception {
        propose(set("db", "k", "good"));
        long good = revision();
        propose(set("db", "k", "wrong"));
        write("db", "count", 1);
        propose();
        assertThat(revision()).isEqualTo(good + 1);
        rollBackTo(good);
        assertThat(read("db")).isEqualTo(Map.of("k", "good", "count", 1));
    }

    @Test
    void letsAnEditMadeWhileStoppedBeatAWriteAndAnUnchangedFileNot() throws Exception {
        Files.writeString(home.resolve("config/db.cfg"), "k = first\nbase = /a\nlogs = ${base}/logs\n");
        Files.writeString(home.resolve("config/gone.cfg"), "k = 1\n");
        server.folders().reload();
        write("db", "k", "written");
        write("db", "base", "/b");
        admin().getConfiguration("gone").delete();
        stop();
        Files.writeString(home.resolve("config/db.cfg"), "k = edited\nbase = /a\nlogs = ${base}/logs\n");
        start();
        assertThat(read("db")).isEqualTo(Map.of("k", "edited", "base", "/b", "logs", "/a/logs"));
        assertThat(read("gone")).isNull();
    }

    @Test
    void keepsTheChangeCountAndAttributesOfAnOperatorsConfiguration() throws Exception {
        propose(set("db", "k", "1"));
        admin().getConfiguration("db").addAttributes(Configuration.ConfigurationAttribute.READ_ONLY);
        admin().getConfiguration("db").setBundleLocation("graft:a");
        propose(set("db", "k", "2"), listener("a", "db"));
        assertThat(propose(listener("b", "db"), set("db", "k", "3")).warnings())
                .singleElement()
                .asString()
                .contains("b 1.0.0 does not get db", "graft:a");
        long count = admin().getConfiguration("db").getChangeCount();
        restart();
        Configuration configuration = admin().getConfiguration("db");
        assertThat(configuration.getChangeCount()).isEqualTo(count);
        assertThat(configuration.getBundleLocation()).isEqualTo("graft:a");
        assertThat(configuration.getAttributes()).isNotEmpty();
        assertThat(told).containsExactlyInAnyOrder("a 2", "a 3", "b null", "a 3", "b null");
    }

    @Test
    void keepsABindingThroughASwapAndFreesItWithThePluginsRemoval() throws Exception {
        admin().getConfiguration("db", null).update(FrameworkUtil.asDictionary(Map.of("k", 1)));
        propose(listener("a", "db"));
        Bundle first = bundle("a");
        propose(listener("a", "db"), listener("b", "db"));
        eventually(() -> assertThat(first.getState()).isEqualTo(Bundle.UNINSTALLED));
        assertThat(told).containsExactlyInAnyOrder("a 1", "a 1", "b null");
        propose(draft -> draft.remove("b"), draft -> draft.remove("a"));
        eventually(() -> assertThat(server.configurations())
                .singleElement()
                .satisfies(one ->
                        assertThat(one.attributes().orElseThrow().binding()).isNull()));
    }

    @Test
    void leavesABundlesConfigurationObjectUsableAfterARejection() throws Exception {
        propose(consumer(), listener("a", "db"));
        Configuration db = admin().getConfiguration("db", "?");
        assertThatExceptionOfType(Rejection.class).isThrownBy(() -> propose(set("db", "k", "bad")));
        db.update(FrameworkUtil.asDictionary(Map.of("k", 1)));
        Configuration pool = admin().getConfiguration("pool");
        pool.update(FrameworkUtil.asDictionary(Map.of("size", "many")));
        propose();
        assertThat(pool.getProperties()).isNull();
        pool.update(FrameworkUtil.asDictionary(Map.of("size", 2)));
        awaitTold("a 1");
        awaitTold("consumer 2");
        db.delete();
        assertThatExceptionOfType(IllegalStateException.class).isThrownBy(db::getProperties);
    }

    @Test
    void letsNoOldVersionsStopDeleteWhatItsSuccessorWrote() throws Exception {
        for (int version = 1; version <= 2; version++) {
            propose(install(Scripted.jar("app", version, context -> {
                ConfigurationAdmin admin = admin(context);
                write(admin, "own", "k", "same");
                context.addBundleListener((SynchronousBundleListener) event -> {
                    if (event.getType() == BundleEvent.STOPPING
                            && event.getBundle().equals(context.getBundle())) {
                        told.add("stopped"
                                + Task.attempt(
                                        () -> admin.getConfiguration("own").delete()));
                    }
                });
            })));
        }
        awaitTold("stopped");
        assertThat(read("own")).isEqualTo(Map.of("k", "same"));
        propose(draft -> draft.remove("app"));
        eventually(() -> assertThat(told).containsExactly("stopped", "stopped"));
        assertThat(read("own")).isNull();
    }

    @Test
    void letsAWriteRestWhileItsValueDiffersWithoutAnEdit() throws Exception {
        Path secret = Files.writeString(home.resolve("value"), "first");
        propose(set("db", "k", "${file:" + secret + "}"));
        write("db", "k", "written");
        for (String[] round : new String[][] {{"second", "second"}, {"first", "written"}}) {
            stop();
            Files.writeString(secret, round[0]);
            start();
            propose(set("other", "k", round[0]));
            assertThat(read("db")).containsEntry("k", round[1]);
            assertThat(server.live().routes().settings().of("db").find("k").value())
                    .isEqualTo(round[1]);
        }
    }

    @Test
    void storesNoSecretThatABundleOnlyWritesBack() throws Exception {
        Path secret = Files.writeString(home.resolve("secret"), "hunter2-hunter2");
        propose(set("db", "password", "${file:" + secret + "}"));
        write("db", "count", 1);
        assertThat(read("db")).containsEntry("password", "hunter2-hunter2");
        assertThat(Files.readString(home.resolve("data").resolve(ConfigurationLog.FILE)))
                .contains("count")
                .doesNotContain("hunter2");
    }

    @Test
    void revertsOnlyTheWriteThatARecordRefusesAndTellsNobodyOfIt() throws Exception {
        propose(consumer(), listener("plain", "pool"));
        // The pipeline is kept busy, so that it finds both writes at once.
        propose(draft -> {
            write("pool", "size", 5);
            write("pool", "size", "many");
        });
        assertThat(read("pool")).isEqualTo(Map.of("size", 5));
        assertThat(told).containsExactlyInAnyOrder("plain null", "consumer 0", "plain null", "consumer 5");
        assertThat(server.rejections().list())
                .singleElement()
                .asString()
                .contains("a bundle's write to pool", "\"size\" must be");
    }

    @Test
    void revertsARefusedWriteThatWasMadeAsTheServerStopped() throws Exception {
        propose(consumer(), install(Scripted.jar("app", 1, context -> {
            ConfigurationAdmin admin = admin(context);
            context.addBundleListener((SynchronousBundleListener) event -> {
                if (event.getType() == BundleEvent.STOPPING && event.getBundle().equals(context.getBundle())) {
                    assertThat(Task.attempt(() -> write(admin, "pool", "size", "many")))
                            .isEmpty();
                }
            });
        })));
        write("pool", "size", 5);
        propose();
        restart();
        assertThat(read("pool")).isEqualTo(Map.of("size", 5));
        assertThat(running()).contains("typed 1.0.0");
        assertThat(server.rejections().list()).hasSize(1);
    }

    @Test
    void reportsAManagedServiceThatRefusesAWriteAndKeepsBoth() throws Exception {
        propose(listener("a", "db"));
        write("db", "k", "bad");
        eventually(() -> assertThat(server.health().problems())
                .singleElement()
                .asString()
                .contains("a 1.0.0 refuses the settings of db", "k is bad"));
        propose(listener("a", "db"));
        propose(draft -> draft.stop("a"));
        propose(draft -> draft.start("a"));
        restart();
        assertThat(read("db")).containsEntry("k", "bad");
        assertThat(running()).containsExactly("a 1.0.0");
        assertThat(server.health().problems()).singleElement().asString().contains("k is bad");
        write("db", "k", "good");
        eventually(() -> assertThat(server.health().problems()).isEmpty());
    }

    @Test
    void letsAStagedVersionWaitForTheEffectsOfItsWritesAndTakesThemBackIfItFails() throws Exception {
        propose(consumer(), listener("a", "db"), set("db", "k", "live"));
        Configuration made = admin().createFactoryConfiguration("f", "?");
        made.update(FrameworkUtil.asDictionary(Map.of("k", 1)));
        String generated = made.getPid();
        Proposal.Edit failing = install(Scripted.jar("app", 1, context -> {
            write(admin(context), "db", "k", "staged");
            write(admin(context), "pool", "size", 7);
            awaitTold("a staged");
            awaitTold("consumer 7");
            write("db", "by-a-live-bundle", true);
            admin(context).getConfiguration(generated).delete();
            admin(context).createFactoryConfiguration("f").update(FrameworkUtil.asDictionary(Map.of("k", 2)));
            Scripted.fail(context);
        }));
        assertThatExceptionOfType(Rejection.class)
                .isThrownBy(() -> propose(failing))
                .withMessageContaining("told to throw");
        assertThat(told).containsSubsequence("a staged", "a live").containsSubsequence("consumer 7", "consumer 0");
        for (int run = 0; run < 2; run++) {
            assertThat(read("db")).isEqualTo(Map.of("k", "live", "by-a-live-bundle", true));
            assertThat(read("pool")).isNull();
            assertThat(admin().listConfigurations("(service.factoryPid=f)"))
                    .singleElement()
                    .satisfies(one -> assertThat(one.getPid()).isEqualTo(generated));
            restart();
        }
    }

    @Test
    void showsADryRunsWritesOnlyToItself() throws Exception {
        propose(listener("a", "db"), set("db", "k", "live"));
        propose(Proposal.Mode.DRY_RUN, List.of(install(Scripted.jar("app", 1, context -> {
            register(context, ManagedService.class, values -> told.add("app " + values.get("k")), "db");
            awaitTold("app live");
            write(admin(context), "db", "k", "tried");
            awaitTold("app tried");
            assertThat(admin(context).listConfigurations("(k=tried)")).hasSize(1);
            assertThat(read("db")).containsEntry("k", "live");
        }))));
        propose();
        assertThat(told).containsExactly("a live", "app live", "app tried");
    }

    @Test
    void losesNoWriteToTheOperatorsChangesOfTheSamePid() throws Exception {
        propose(listener("a", "db"));
        AtomicBoolean writing = new AtomicBoolean(true);
        FutureTask<Integer> counter = new FutureTask<>(() -> {
            int count = 0;
            while (writing.get()) {
                write("db", "count", ++count);
                assertThat(read("db")).containsEntry("count", count);
            }
            return count;
        });
        new Thread(counter).start();
        for (int i = 0; i < 15; i++) {
            propose(set("db", "other", "v" + i));
            assertThatExceptionOfType(Rejection.class)
                    .isThrownBy(
                            () -> propose(set("db", "key", "x"), install(Scripted.jar("broken", 1, Scripted::fail))));
        }
        writing.set(false);
        int count = counter.get();
        restart();
        assertThat(read("db")).containsEntry("count", count);
    }

    @Test
    void startsConfigAdminAgainForAChangeWithAllThatItHeld() throws Exception {
        propose(listener("a", "db"));
        write("own", "k", 1);
        bundle("org.apache.felix.configadmin").stop();
        assertThat(server.health().problems()).singleElement().asString().contains("has stopped Config Admin");
        propose(set("db", "k", "1"));
        assertThat(told).endsWith("a 1");
        assertThat(read("own")).isEqualTo(Map.of("k", 1));
        assertThat(server.health().problems()).isEmpty();
    }

    @Test
    void triesAFailedPluginAgainForAnothersWriteButNotForItsOwn() throws Exception {
        AtomicInteger starts = new AtomicInteger();
        propose(Proposal.Mode.TOLERANT, List.of(set("db", "k", "bad"), install(Scripted.jar("a", 1, context -> {
            write(admin(context), "db", "starts", starts.incrementAndGet());
            register(
                    context,
                    ManagedService.class,
                    values -> assertThat(values.get("k")).isEqualTo("good"),
                    "db");
        }))));
        propose();
        assertThat(starts).hasValue(1);
        write("db", "k", "good");
        propose();
        assertThat(running()).containsExactly("a 1.0.0");
    }
}
