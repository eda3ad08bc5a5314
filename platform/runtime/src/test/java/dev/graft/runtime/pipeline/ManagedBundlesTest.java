package dev.graft.runtime.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.plugin.Task;
import dev.graft.runtime.server.InProcess;
import dev.graft.runtime.server.Scripted;
import dev.graft.runtime.server.WithRuntime;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.Revision;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkEvent;
import org.osgi.framework.SynchronousBundleListener;
import org.osgi.framework.wiring.FrameworkWiring;

/** What a management bundle does to plugins, and the order in which they start. */
class ManagedBundlesTest extends WithRuntime {
    private final List<String> events = new CopyOnWriteArrayList<>();

    @Name("greet")
    public static final class Greet implements Command<None> {
        @Override
        public void run(None none, Call call) {}
    }

    @Override
    protected InProcess open() throws Exception {
        return InProcess.serving(home);
    }

    private byte[] jar(String name, int version) throws IOException {
        return Scripted.jar(name, version, context -> {
            events.add("start " + name + version);
            context.addBundleListener((SynchronousBundleListener) event -> {
                if (event.getType() == BundleEvent.STOPPING && event.getBundle().equals(context.getBundle())) {
                    events.add("stop " + name + version);
                }
            });
        });
    }

    private static byte[] greeter(String name) throws IOException {
        return Scripted.jar(name, 1, context -> context.registerService(Command.class.getName(), new Greet(), null));
    }

    private Bundle installByHand(String location, byte[] jar) throws BundleException {
        return runtime.context().installBundle(location, new ByteArrayInputStream(jar));
    }

    /** Proposals are judged on all that bundles have done before them. */
    private Revision recorded() {
        propose();
        return server.live().revision();
    }

    @Test
    void startsPluginsAsTheyWereFirstInstalledAndStopsThemInReverse() throws Exception {
        propose(install(jar("c", 1)), install(jar("a", 1)));
        propose(install(jar("b", 1)));
        propose(install(jar("c", 2)));
        eventually(() -> assertThat(events).contains("stop c1"));
        events.clear();
        restart();
        assertThat(events).containsExactly("stop b1", "stop a1", "stop c2", "start c2", "start a1", "start b1");
    }

    @Test
    void recordsAStopAndAStartAndLeavesTheBundleItsManagers() throws Exception {
        propose(install(greeter("a")));
        Bundle bundle = bundle("a");
        bundle.stop();
        assertThat(recorded().origin()).isEqualTo("Bundle.stop");
        assertThat(recorded().content().stopped()).containsExactly("a");
        assertThat(server.live().routes().commands()).isEmpty();
        bundle.start();
        assertThat(recorded().content().stopped()).isEmpty();
        assertThat(server.live().routes().commands()).containsOnlyKeys("greet");
        assertThat(bundle("a")).isSameAs(bundle);
    }

    @Test
    void reportsATransientStopAndRecordsNothing() throws Exception {
        propose(install(jar("a", 1)));
        bundle("a").stop(Bundle.STOP_TRANSIENT);
        assertThat(recorded().number()).isEqualTo(1);
        assertThat(server.health().problems()).singleElement().asString().startsWith("a 1.0.0 does not run");
        propose(draft -> draft.start("a"));
        assertThat(server.health().problems()).isEmpty();
    }

    @Test
    void recordsAnInstallationUnderItsLocationAndRollsItBack() throws Exception {
        propose(set("any", "k", "1"));
        installByHand("file:/deploy/a.jar", greeter("a")).start();
        assertThat(recorded().summary()).isEqualTo("a 1.0.0 added");
        restart();
        assertThat(runtime.context().getBundle("file:/deploy/a.jar").getState()).isEqualTo(Bundle.ACTIVE);
        assertThat(server.live().routes().commands()).containsOnlyKeys("greet");
        rollBackTo(1);
        assertThat(running()).isEmpty();
    }

    @Test
    void putsTheOldVersionBackAfterAnUpdateThatCannotStart() throws Exception {
        propose(install(jar("a", 1)));
        assertThatExceptionOfType(BundleException.class)
                .isThrownBy(() -> bundle("a").update(new ByteArrayInputStream(Scripted.jar("a", 2, Scripted::fail))));
        assertThat(recorded().number()).isEqualTo(1);
        assertThat(running()).containsExactly("a 1.0.0");
        assertThat(events).containsExactly("start a1", "stop a1", "start a1");
        assertThat(server.rejections().list())
                .singleElement()
                .asString()
                .contains("the update of a 1.0.0", "told to throw");
    }

    @Test
    void putsBackALibraryThatIsUninstalledWhileAPluginNeedsIt() throws Exception {
        propose(
                install(InProcess.jar("lib", 1, Map.of(Constants.EXPORT_PACKAGE, "shared"), Map.of())),
                install(InProcess.jar(
                        "user",
                        1,
                        Map.of(
                                Constants.IMPORT_PACKAGE,
                                "shared",
                                Constants.BUNDLE_ACTIVATOR,
                                InProcess.Plain.class.getName()),
                        Map.of())));
        bundle("lib").uninstall();
        assertThat(recorded().number()).isEqualTo(1);
        assertThat(running()).containsExactly("lib 1.0.0", "user 1.0.0");
        assertThat(server.rejections().list())
                .singleElement()
                .asString()
                .contains("the uninstall of lib 1.0.0", "it needs package shared");
        bundle("user").uninstall();
        assertThat(recorded().summary()).isEqualTo("user 1.0.0 removed");
    }

    @Test
    void leavesTheBundlesToAManagerThatRefreshesAfterAnUpdateAndMovesTheUsersOfOneThatDoesNot() throws Exception {
        Map<String, String> exports = Map.of(Constants.EXPORT_PACKAGE, "shared");
        propose(
                install(InProcess.jar("lib", 1, exports, Map.of())),
                install(InProcess.jar(
                        "user",
                        1,
                        Map.of(
                                Constants.IMPORT_PACKAGE,
                                "shared",
                                Constants.BUNDLE_ACTIVATOR,
                                InProcess.Plain.class.getName()),
                        Map.of())));
        Bundle lib = bundle("lib");
        Bundle user = bundle("user");
        // The pipeline is kept busy, so that it finds the outcome of all these steps.
        propose(draft -> assertThat(Task.attempt(() -> {
                    lib.stop(Bundle.STOP_TRANSIENT);
                    lib.update(new ByteArrayInputStream(InProcess.jar("lib", 2, exports, Map.of())));
                    CompletableFuture<FrameworkEvent> refreshed = new CompletableFuture<>();
                    runtime.context()
                            .getBundle()
                            .adapt(FrameworkWiring.class)
                            .refreshBundles(List.of(lib), refreshed::complete);
                    refreshed.get(30, TimeUnit.SECONDS);
                    lib.start();
                }))
                .isEmpty());
        assertThat(running()).containsExactly("lib 2.0.0", "user 1.0.0");
        assertThat(List.of(bundle("lib"), bundle("user"))).containsExactly(lib, user);
        assertThat(server.live().instances().get("user").uses())
                .map(Plugin::toString)
                .containsExactly("lib 2.0.0");

        lib.update(new ByteArrayInputStream(InProcess.jar("lib", 3, exports, Map.of())));
        propose();
        assertThat(server.live().instances().get("user").uses())
                .map(Plugin::toString)
                .containsExactly("lib 3.0.0");
        assertThat(server.health().problems()).isEmpty();
    }

    @Test
    void leadsAKeptIdToThePluginsNextVersionAndHidesTheOldOne() throws Exception {
        propose(install(jar("manager", 1)), install(jar("a", 1)));
        BundleContext manager = bundle("manager").getBundleContext();
        long id = bundle("a").getBundleId();
        propose(install(jar("a", 2)));
        propose(install(jar("a", 3)));
        eventually(() -> assertThat(manager.getBundles())
                .filteredOn(one -> one.getSymbolicName().equals("a"))
                .containsExactly(bundle("a")));
        assertThat(manager.getBundle(id)).isSameAs(bundle("a"));
        propose(draft -> draft.remove("a"));
        eventually(() -> assertThat(manager.getBundle(id)).isNull());
    }

    @Test
    void takesOutAnInstalledBundleWhoseCommandIsTaken() throws Exception {
        propose(install(greeter("a")));
        Bundle rival = installByHand("rival", greeter("b"));
        rival.start();
        assertThat(recorded().number()).isEqualTo(1);
        assertThat(server.rejections().list()).singleElement().asString().contains("is already offered by a 1.0.0");
        eventually(() -> assertThat(rival.getState()).isEqualTo(Bundle.UNINSTALLED));
    }

    @Test
    void reportsASecondVersionOfAPluginUntilTheFirstIsUninstalled() throws Exception {
        propose(install(jar("a", 1)));
        Bundle first = bundle("a");
        installByHand("second", jar("a", 2)).start();
        assertThat(recorded().number()).isEqualTo(1);
        assertThat(server.health().problems())
                .singleElement()
                .asString()
                .contains("a 2.0.0, which is in no revision", "the revision has a 1.0.0");
        first.uninstall();
        propose();
        assertThat(running()).containsExactly("a 2.0.0");
        assertThat(server.health().problems()).isEmpty();
    }

    @Test
    void recordsTheStartOfAPluginThatHadFailed() throws Exception {
        AtomicBoolean ready = new AtomicBoolean();
        propose(
                Proposal.Mode.TOLERANT,
                List.of(install(
                        Scripted.jar("a", 1, context -> assertThat(ready).isTrue()))));
        ready.set(true);
        bundle("a").start();
        propose();
        assertThat(running()).containsExactly("a 1.0.0");
        assertThat(server.health().problems()).isEmpty();
    }

    @Test
    void replacesWhatAnEarlierReleaseTookForALibrary() throws Exception {
        Map<String, String> web = Map.of("Web-ContextPath", "/shop");
        propose(install(InProcess.jar("shop", 1, web, Map.of())), draft -> {
            Plugin shop = draft.content().plugins().get("shop");
            draft.remove("shop");
            draft.put(new Plugin("shop", shop.version(), shop.sha(), true));
        });
        propose(install(InProcess.jar("shop", 2, web, Map.of())));
        assertThat(running()).containsExactly("shop 2.0.0");
    }
}
