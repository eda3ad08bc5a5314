package dev.graft.runtime.routing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.ConfigConsumer;
import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.api.Secret;
import dev.graft.api.Strategy;
import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.server.BareFelix;
import dev.graft.runtime.server.ConfigFolder;
import dev.graft.settings.bind.SharedStrategies;
import dev.graft.settings.layers.Secrets;
import dev.graft.store.revision.Fault;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/** Runs the check step change after change, on plugins whose services are the classes in here. */
public abstract class Routing {
    static BareFelix felix;

    final ConfigFolder config = new ConfigFolder();
    final Secrets secrets = new Secrets(Set.of());
    final List<PluginInstance> running = new ArrayList<>();
    RoutingTable routes = RoutingTable.empty(0, ConfigFolder.none());

    public interface Style {
        String apply(String text);
    }

    public record Greeting(@Default("1") int times, @Secret Optional<String> password) {}

    public record Addressed(@Default("1") int times, String audience) {}

    public record Styled(@Default("upper") Style style) {}

    abstract static class Idle<O extends Record> implements Command<O> {
        @Override
        public void run(O options, Call call) {}
    }

    @Name("greet")
    @Help("Greets.")
    static final class Greet extends Idle<Greeting> {}

    @Name("greet")
    static final class DemandingGreet extends Idle<Addressed> {}

    @Name("shout")
    static final class Shout extends Idle<Styled> {}

    @Name("greet")
    static final class Audience implements ConfigConsumer<Addressed> {
        @Override
        public void apply(Addressed settings) {}
    }

    @Name("banner")
    static final class Banner implements ConfigConsumer<Styled> {
        @Override
        public void apply(Styled settings) {}
    }

    @Name("upper")
    static final class Upper implements Strategy<Style, None> {
        @Override
        public Style create(None none) {
            return text -> text.toUpperCase(Locale.ROOT);
        }
    }

    @BeforeAll
    static void startFelix(@TempDir Path storage) throws Exception {
        felix = new BareFelix(storage);
    }

    @AfterAll
    static void stopFelix() throws Exception {
        felix.stop();
    }

    /** Adds a plugin, in the place of any of that name. */
    PluginInstance stage(String name, int version, Object... services) {
        remove(name);
        PluginInstance instance = felix.instance(name, version, services);
        running.add(instance);
        return instance;
    }

    void remove(String name) {
        running.removeIf(instance -> instance.plugin().name().equals(name));
    }

    /** Checks the plugins and settings as they stand, which go live if there is no fault. */
    List<Fault> check(boolean tolerant) {
        RoutingCheck check = new RoutingCheck(
                routes,
                config.after(routes.settings()),
                secrets,
                Path.of(""),
                tolerant,
                () -> new SharedStrategies(Runnable::run).new Lease());
        RoutingTable next = check.run(running, Duration.ofMinutes(1));
        if (check.faults().isEmpty()) {
            routes = next;
            running.forEach(instance -> instance.enter(VersionState.Event.SWITCH));
        }
        return check.faults();
    }

    void goLive() {
        assertThat(check(false)).isEmpty();
    }

    Fault onlyFault() {
        List<Fault> faults = check(false);
        assertThat(faults).hasSize(1);
        return faults.get(0);
    }

    BoundService command(String name) {
        return routes.commands().get(name);
    }

    Record options(String command) {
        return command(command).bound().value();
    }

    static Greeting times(int times) {
        return new Greeting(times, Optional.empty());
    }
}
