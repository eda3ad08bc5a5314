package dev.graft.runtime.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.graft.runtime.Proposal;
import dev.graft.runtime.server.InProcess;
import dev.graft.runtime.server.Scripted;
import dev.graft.runtime.server.WithRuntime;
import dev.graft.store.revision.Rejection;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.cm.Configuration;

/** Which components a check activates, and what their failures cost. */
public class ComponentsTest extends WithRuntime {
    private static final String RUNNABLE = "<service><provide interface='java.lang.Runnable'/></service>";
    private static final String NEEDS_PRINTER = "<reference name='printer' interface='java.lang.CharSequence'/>";
    private static final List<String> EVENTS = new CopyOnWriteArrayList<>();

    /** A component that fails if its key {@code k} is bad. */
    public static final class Part implements Runnable {
        public void activate(Map<String, Object> values) {
            modified(values);
            EVENTS.add("activate " + values.get("component.name"));
        }

        public void modified(Map<String, Object> values) {
            if ("bad".equals(values.get("k"))) {
                throw new IllegalStateException("k is bad");
            }
        }

        public void deactivate(Map<String, Object> values) {
            EVENTS.add("deactivate " + values.get("component.name"));
        }

        @Override
        public void run() {}
    }

    @Override
    protected InProcess open() throws Exception {
        EVENTS.clear();
        return InProcess.serving(home);
    }

    /** Installs a bundle with a sound component {@code main}, and one named {@code side}. */
    private Proposal.Edit app(int version, String k, String inside) throws IOException {
        String xml = "<scr:component xmlns:scr='http://www.osgi.org/xmlns/scr/v1.4.0' name='%s' modified='modified'>"
                + "<property name='k' value='%s'/>%s<implementation class='" + Part.class.getName()
                + "'/></scr:component>";
        return install(InProcess.jar(
                "app",
                version,
                Map.of(),
                Map.of(
                        "OSGI-INF/main.xml",
                        xml.formatted("main", "good", ""),
                        "OSGI-INF/side.xml",
                        xml.formatted("side", k, inside))));
    }

    private Proposal.Edit printer() throws IOException {
        return install(
                Scripted.jar("printer", 1, context -> context.registerService(CharSequence.class, "printer", null)));
    }

    private void assertRejected(Proposal.Edit edit) {
        assertThatExceptionOfType(Rejection.class)
                .isThrownBy(() -> propose(edit))
                .withMessageContainingAll("component side", "k is bad");
    }

    private void awaitProblem() {
        eventually(() -> assertThat(server.health().problems())
                .singleElement()
                .asString()
                .contains("a part of app", "component side", "k is bad"));
    }

    @Test
    void activatesNoDelayedComponentThatNobodyUses() throws IOException {
        propose(install(
                Scripted.jar("monitor", 1, context -> context.addServiceListener(event -> {}, "(objectClass=*)"))));
        propose(app(1, "good", RUNNABLE));
        propose(app(2, "bad", RUNNABLE));
        assertThat(EVENTS).containsExactly("activate main", "deactivate main", "activate main");
    }

    @Test
    void triesADelayedComponentThatALiveWhiteboardWouldTake() throws IOException {
        propose(install(Scripted.jar(
                "board", 1, context -> context.addServiceListener(event -> {}, "(objectClass=java.lang.Runnable)"))));
        assertRejected(app(1, "bad", RUNNABLE));
        propose(app(1, "good", RUNNABLE));
        eventually(() -> assertThat(EVENTS).containsSubsequence("activate side", "deactivate side"));
    }

    @Test
    void triesADelayedComponentWhosePredecessorIsInUse() throws Exception {
        propose(app(1, "good", RUNNABLE));
        BundleContext user = runtime.context();
        assertThat(user.getService(user.getServiceReference(Runnable.class))).isNotNull();
        assertRejected(app(2, "bad", RUNNABLE));
    }

    @Test
    void reportsADelayedComponentThatFailsAtItsFirstUse() throws Exception {
        propose(app(1, "bad", RUNNABLE));
        BundleContext user = runtime.context();
        assertThat(user.getService(user.getServiceReference(Runnable.class))).isNull();
        awaitProblem();
        propose(set("side", "k", "good"));
        assertThat(user.getService(user.getServiceReference(Runnable.class))).isNotNull();
        eventually(() -> assertThat(server.health().problems()).isEmpty());
    }

    @Test
    void runsOnWithAComponentThatFailedLateThroughOtherChanges() throws Exception {
        propose(app(1, "bad", NEEDS_PRINTER));
        ServiceRegistration<?> printer = runtime.context().registerService(CharSequence.class, "printer", null);
        awaitProblem();
        propose(set("main", "k", "other"));
        assertThat(EVENTS).containsExactly("activate main");
        assertRejected(draft -> draft.start("app"));
        propose(app(2, "bad", NEEDS_PRINTER), draft -> draft.start("app"));
        awaitProblem();
        printer.unregister();
        eventually(() -> assertThat(server.health().problems()).isEmpty());
    }

    @Test
    void startsDeclarativeServicesAgainAndStillChecksWithIt() throws Exception {
        propose(app(1, "good", ""));
        bundle("org.apache.felix.scr").stop();
        eventually(() -> assertThat(EVENTS).containsSubsequence("deactivate main", "activate main"));
        assertRejected(set("side", "k", "bad"));
        assertThat(server.health().problems()).isEmpty();
    }

    @Test
    void startsAStoredPluginThoughASideComponentFails() throws Exception {
        propose(printer(), app(1, "good", NEEDS_PRINTER));
        admin().getConfiguration("side", "?").update(FrameworkUtil.asDictionary(Map.of("k", "bad")));
        awaitProblem();
        restart();
        assertThat(running()).contains("app 1.0.0");
        awaitProblem();
    }

    @Test
    void reportsARefusedWriteUntilTheNextIsTakenButRejectsAnOperatorsValue() throws Exception {
        propose(app(1, "good", ""));
        assertRejected(set("side", "k", "bad"));
        Configuration side = admin().getConfiguration("side", "?");
        side.update(FrameworkUtil.asDictionary(Map.of("k", "bad")));
        awaitProblem();
        side.update(FrameworkUtil.asDictionary(Map.of("k", "good")));
        eventually(() -> assertThat(server.health().problems()).isEmpty());
        assertThat(EVENTS).containsExactlyInAnyOrder("activate main", "activate side");
    }
}
