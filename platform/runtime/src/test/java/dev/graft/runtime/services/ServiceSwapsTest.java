package dev.graft.runtime.services;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.None;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.server.InProcess;
import dev.graft.runtime.server.Scripted;
import dev.graft.runtime.server.WithCalls;
import dev.graft.store.revision.Rejection;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceEvent;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.cm.ManagedService;

/** Calls that reach another plugin's code through plain OSGi services. */
public class ServiceSwapsTest extends WithCalls {
    private static final String WHILE_LIVE =
            "<property name='osgi.ds.satisfying.condition.target' value='(osgi.condition.id=graft.live)'/>";
    private static volatile Pause pause;

    public interface Store {
        String read() throws Exception;
    }

    public interface Stock {
        String count() throws Exception;
    }

    /** A component that fails once it has been deactivated. Version 9 cannot be activated. */
    public static class Closing {
        volatile String name;

        public void activate(Map<String, Object> values) {
            if (values.get("version").equals("9")) {
                throw new IllegalStateException("broken build");
            }
            name = values.get("component.name") + " " + values.get("version");
            NOTES.add("up " + name);
        }

        public void deactivate() {
            NOTES.add("down " + name);
            name = null;
        }

        String use() throws InterruptedException {
            Pause once = pause;
            pause = null;
            if (once != null) {
                once.pass();
            }
            Thread.sleep(5);
            return requireNonNull(name, "closed");
        }
    }

    public static final class Disk extends Closing implements Store {
        @Override
        public String read() throws InterruptedException {
            return use();
        }
    }

    public static final class Shelf extends Closing implements Stock {
        volatile Store store;

        @Override
        public String count() throws Exception {
            String read = store.read();
            use();
            return read;
        }
    }

    public static final class Order extends Closing implements Command<None> {
        volatile Store store;
        volatile Stock stock;

        @Override
        public void run(None none, Call call) throws Exception {
            call.out().print(stock != null ? stock.count() : store.read());
            use();
        }
    }

    public static final class Picky {
        Store store;

        public void activate() throws Exception {
            assertThat(store.read()).isEqualTo("store 1");
        }
    }

    private static String needs(Class<?> type, String policy) {
        return "<reference name='%1$s' field='%1$s' interface='%2$s' policy='%3$s'/>"
                .formatted(type.getSimpleName().toLowerCase(Locale.ROOT), type.getName(), policy);
    }

    private Proposal.Edit store(int version, String swap) throws IOException {
        return component("store", version, swap, Disk.class, "", provides(Store.class));
    }

    private Proposal.Edit shop(Class<?> needed, String policy) throws IOException {
        return component(
                "shop",
                1,
                "overlap",
                Order.class,
                "",
                "<property name='graft.name' value='order'/>" + provides(Command.class) + needs(needed, policy));
    }

    @ParameterizedTest
    @CsvSource({"overlap,static", "overlap,dynamic", "restart,static", "restart,dynamic"})
    void failsNoCallThroughTwoStepsWhateverHappensToTheProvider(String swap, String policy) throws Exception {
        propose(
                store(1, swap),
                component("shelf", 1, "restart", Shelf.class, "", provides(Stock.class) + needs(Store.class, policy)),
                shop(Stock.class, policy));
        long first = revision();
        assertThat(during("order", () -> propose(store(2, swap)))).containsOnly("store 1", "store 2");
        assertThat(during("order", () -> propose(set("store", "size", "5")))).containsOnly("store 2");
        assertThat(during(
                        "order",
                        () -> assertThatThrownBy(() -> propose(store(9, swap))).hasMessageContaining("broken build")))
                .containsOnly("store 2");
        assertThat(during("order", () -> rollBackTo(first))).containsOnly("store 2", "store 1");
        assertThat(server.health().problems()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"overlap", "restart"})
    void holdsAProviderThatEachCallLooksUp(String swap) throws Exception {
        propose(
                store(1, swap),
                plugin(
                        "shop",
                        1,
                        "overlap",
                        context -> offer(context, Command.class, "order", new Plain(call -> {
                            ServiceReference<Store> reference = context.getServiceReference(Store.class);
                            return context.getService(reference).read();
                        }))));
        assertThat(during("order", () -> propose(store(2, swap)))).containsOnly("store 1", "store 2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"static", "dynamic"})
    void aLongCallEndsOnTheOldProviderWhileNewOnesGetTheNext(String policy) throws Exception {
        propose(store(1, "overlap"), shop(Store.class, policy));
        Pause slow = new Pause();
        pause = slow;
        CompletableFuture<String> answer = inBackground(() -> call("order"));
        slow.awaitCall();
        propose(store(2, "overlap"));
        assertThat(call("order")).isEqualTo("store 2");
        assertThat(NOTES).doesNotContain("down store 1");
        slow.open();
        assertThat(answer.join()).isEqualTo("store 1");
        eventually(() -> assertThat(NOTES).contains("down store 1"));
    }

    @Test
    void aPluginThatReplacesItsServiceForNewSettingsWaitsForTheCallsInIt() throws Exception {
        AtomicReference<ServiceRegistration<Store>> registered = new AtomicReference<>();
        propose(
                plugin(
                        "store",
                        1,
                        "restart",
                        context -> register(
                                context,
                                ManagedService.class,
                                values -> {
                                    Optional.ofNullable(registered.get()).ifPresent(ServiceRegistration::unregister);
                                    NOTES.add("replaced");
                                    Disk disk = new Disk();
                                    disk.name = values == null ? "small" : "large";
                                    registered.set(context.registerService(Store.class, disk, null));
                                },
                                "store")),
                shop(Store.class, "static"));
        assertThat(during("order", () -> propose(set("store", "size", "5")))).containsOnly("small", "large");
    }

    @ParameterizedTest
    @ValueSource(strings = {"overlap", "restart"})
    void aTrackerSeesOnlyTheVersionsThatGoLiveAndEachComeAndGoOnce(String swap) throws Exception {
        propose(plugin(
                "board",
                1,
                "overlap",
                context -> context.addServiceListener(
                        event -> NOTES.add((event.getType() == ServiceEvent.REGISTERED ? "+" : "-")
                                + event.getServiceReference().getProperty("v")),
                        "(v=*)")));
        IntFunction<Scripted.Script> provider = version -> context -> {
            context.registerService(Store.class, () -> "", FrameworkUtil.asDictionary(Map.of("v", version)));
            assertThat(bundle("board").getBundleContext().getServiceReferences(Store.class, "(v=" + version + ")"))
                    .isEmpty();
            assertThat(version).isNotEqualTo(9);
        };
        propose(plugin("provider", 1, swap, provider.apply(1)));
        propose(Proposal.Mode.DRY_RUN, List.of(plugin("provider", 8, swap, provider.apply(8))));
        assertThatThrownBy(() -> propose(plugin("provider", 9, swap, provider.apply(9))))
                .isInstanceOf(Rejection.class);
        propose(plugin("provider", 2, swap, provider.apply(2)));
        propose(draft -> draft.remove("provider"));
        assertThat(String.join(" ", NOTES)).isEqualTo(swap.equals("overlap") ? "+1 +2 -1 -2" : "+1 -1 +1 -1 +2 -2");
    }

    @Test
    void rejectsWhatTakesANeededServiceAndDisturbsNothingWhereItCanTell() throws Exception {
        propose(store(1, "overlap"), shop(Store.class, "static"));
        NOTES.clear();
        Proposal.Edit empty = plugin("store", 2, "overlap", context -> {});
        for (Proposal.Edit edit : List.of(empty, draft -> draft.remove("store"), draft -> draft.stop("store"))) {
            for (Proposal.Mode mode : List.of(Proposal.Mode.STRICT, Proposal.Mode.DRY_RUN)) {
                assertThatThrownBy(() -> propose(mode, List.of(edit)))
                        .hasMessageContainingAll("shop 1.0.0 would stop working", "$Store", "from store");
            }
        }
        assertThat(NOTES).isEmpty();
        assertThat(during(
                        "order",
                        () -> assertThatThrownBy(() -> propose(set("shop", "store.target", "(role=typo)")))
                                .hasMessageContaining("(role=typo)")))
                .containsOnly("store 1");
    }

    @Test
    void rejectsARestartThatDropsANeededServiceAndFailsNoCall() throws Exception {
        propose(store(1, "restart"), shop(Store.class, "static"));
        assertThat(during(
                        "order",
                        () -> assertThatThrownBy(() -> propose(plugin("store", 2, "restart", context -> {})))
                                .hasMessageContainingAll("shop 1.0.0 would stop working", "from store")))
                .containsOnly("store 1");
    }

    @Test
    void rejectsAProviderThatAUserCannotTake() throws Exception {
        propose(
                store(1, "overlap"),
                component("picky", 1, "restart", Picky.class, "immediate='true'", needs(Store.class, "static")));
        assertThatThrownBy(() -> propose(store(2, "overlap")))
                .hasMessageContaining("picky 1.0.0 cannot take the new services");
        eventually(() -> assertThat(server.health().problems()).isEmpty());
        assertThat(service(bundle("picky").getBundleContext(), Store.class).read())
                .isEqualTo("store 1");
    }

    @Test
    void isDegradedWhileAServiceIsMissingThatWasLostInAnotherWay() throws Exception {
        runtime.close();
        runtime = InProcess.serving(home);
        server = runtime.server();
        propose(
                store(1, "overlap"),
                component("shelf", 1, "restart", Shelf.class, "immediate='true'", needs(Store.class, "dynamic")));
        propose(Proposal.Mode.TOLERANT, List.of(draft -> draft.remove("store")));
        assertThat(server.health().problems()).singleElement().asString().contains("shelf 1.0.0 has stopped", "$Store");
        restart();
        assertThat(server.health().problems()).hasSize(1);
        propose(store(2, "overlap"));
        assertThat(server.health().problems()).isEmpty();
        // The user now starts before its provider.
        restart();
        assertThat(server.health().problems()).isEmpty();
    }

    @Test
    void aWhileLiveComponentNeverRunsBesideItsPredecessor() throws Exception {
        IntFunction<Callable<Proposal.Edit>> timer =
                version -> () -> component("timer", version, "overlap", Closing.class, "", WHILE_LIVE);
        propose(timer.apply(1).call());
        propose(Proposal.Mode.DRY_RUN, List.of(timer.apply(2).call()));
        assertThatThrownBy(() -> propose(timer.apply(2).call(), plugin("other", 1, "overlap", Scripted::fail)))
                .isInstanceOf(Rejection.class);
        assertThat(NOTES).containsExactly("up timer 1");
        assertThatThrownBy(() -> propose(timer.apply(9).call())).hasMessageContaining("broken build");
        propose(timer.apply(3).call());
        propose(draft -> draft.remove("timer"));
        assertThat(NOTES)
                .containsExactly(
                        "up timer 1", "down timer 1", "up timer 1", "down timer 1", "up timer 3", "down timer 3");
    }

    @Test
    void aWhileLiveProviderIsHandedOverToItsUsers() throws Exception {
        String inside = WHILE_LIVE + provides(Store.class);
        propose(component("store", 1, "overlap", Disk.class, "", inside), shop(Store.class, "static"));
        assertThat(during("order", () -> propose(component("store", 2, "overlap", Disk.class, "", inside))))
                .containsOnly("store 1", "store 2");
        String user =
                "<property name='graft.name' value='order'/>" + provides(Command.class) + needs(Store.class, "static");
        List<Proposal.Edit> both = List.of(
                component("store", 3, "overlap", Disk.class, "", inside),
                component("shop", 2, "overlap", Order.class, "", user));
        propose(Proposal.Mode.DRY_RUN, both);
        assertThat(during("order", () -> propose(Proposal.Mode.STRICT, both))).containsOnly("store 2", "store 3");
    }

    @Test
    void rejectsAVersionWhoseWorkingComponentWouldOnlyWait() throws Exception {
        propose(component("shelf", 1, "overlap", Shelf.class, "", provides(Stock.class)));
        Proposal.Edit needy =
                component("shelf", 2, "overlap", Shelf.class, "", provides(Stock.class) + needs(Store.class, "static"));
        for (Proposal.Mode mode : List.of(Proposal.Mode.STRICT, Proposal.Mode.DRY_RUN)) {
            assertThatThrownBy(() -> propose(mode, List.of(needy)))
                    .hasMessageContainingAll("shelf 2.0.0 would stop working", "$Store");
        }
        propose(needy, store(1, "overlap"));
    }

    @Test
    void aFirstLookupWaitsForAProviderThatRestarts() throws Exception {
        propose(
                store(1, "restart"),
                plugin(
                        "shop",
                        1,
                        "overlap",
                        context -> offer(context, Command.class, "order", new Plain(call -> {
                            NOTES.add("looking");
                            return service(context, Store.class).read();
                        }))));
        AtomicReference<CompletableFuture<String>> answer = new AtomicReference<>();
        propose(plugin("store", 2, "restart", context -> {
            answer.set(inBackground(() -> call("order")));
            eventually(() -> assertThat(NOTES).contains("looking"));
            context.registerService(Store.class, () -> "back", null);
        }));
        assertThat(answer.get().join()).isEqualTo("back");
    }

    @Test
    void aCommandIsNotDeactivatedUnderItsCallsForAnotherTarget() throws Exception {
        String inside =
                "<property name='graft.name' value='order'/>" + provides(Command.class) + needs(Store.class, "static");
        propose(
                store(1, "overlap"),
                component("spare", 1, "overlap", Disk.class, "", provides(Store.class)),
                component("shop", 1, "overlap", Order.class, "modified='activate'", inside));
        propose(set("shop", "store.target", "(component.name=store)"));
        assertThat(during("order", () -> propose(set("shop", "store.target", "(component.name=spare)"))))
                .containsOnly("store 1", "spare 1");
    }

    @Test
    void aWhileLiveCommandKeepsItsAliasesAndItsCalls() throws Exception {
        String inside = WHILE_LIVE + "<property name='graft.name' value='order'/>" + provides(Command.class)
                + needs(Store.class, "static");
        propose(
                store(1, "overlap"),
                component("shop", 1, "overlap", Order.class, "", inside),
                set("aliases", "buy", "order"));
        assertThat(during("buy", () -> propose(component("shop", 2, "overlap", Order.class, "", inside))))
                .containsOnly("store 1");
        assertThat(during(
                        "buy",
                        () -> assertThatThrownBy(
                                        () -> propose(component("shop", 9, "overlap", Order.class, "", inside)))
                                .hasMessageContaining("broken build")))
                .containsOnly("store 1");
    }
}
