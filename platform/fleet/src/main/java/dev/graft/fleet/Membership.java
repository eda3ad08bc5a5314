package dev.graft.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graft.api.CommandException;
import dev.graft.api.ConfigConsumer;
import dev.graft.api.Name;
import dev.graft.fleet.member.FleetSettings;
import dev.graft.fleet.member.Member;
import dev.graft.runtime.Health;
import dev.graft.runtime.Home;
import dev.graft.runtime.Schedules;
import dev.graft.runtime.Server;
import dev.graft.settings.bind.PluginCode;
import dev.graft.store.revision.FleetShare;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Keeps the server in the fleet that its live settings name. */
@Name(FleetShare.PLUGIN)
final class Membership implements ConfigConsumer<FleetSettings>, Health.Part {
    final Server server;

    private volatile @Nullable FleetSettings delivered;
    private volatile @Nullable Joined joined;
    private volatile CompletableFuture<Void> settled;
    private volatile boolean closed;
    private volatile boolean caughtUp;
    private volatile String failure = "";
    private Runnable leaveHealth = () -> {};

    /** The server's place in a fleet. */
    record Joined(FleetSettings settings, String name, ReleaseApplier applier, Member member) {}

    Membership(Server server) {
        this.server = server;
        this.settled = server.started();
    }

    void open() {
        if (server.home().isServer()) {
            // Settings are delivered before they are live, and may yet be rejected, so they count after the switch.
            server.changes().listen(outcome -> {
                FleetSettings live = delivered;
                if (live != null && !closed) {
                    // Leaving waits for ZooKeeper, which the pipeline must not.
                    settled = settled.thenRunAsync(() -> follow(live)).exceptionally(this::log);
                }
            });
            server.schedules().share(this::claim);
            leaveHealth = server.health().add(this);
            server.rejections()
                    .listen(rejected -> Optional.ofNullable(joined)
                            .ifPresent(held -> held.member().wake()));
        }
    }

    private Optional<AutoCloseable> claim(String schedule, Instant due) throws Exception {
        settled.join();
        Joined held = joined;
        return held == null
                ? Schedules.Turns.ALONE.claim(schedule, due)
                : held.member().claim(schedule, due);
    }

    private @Nullable Void log(Throwable thrown) {
        LoggerFactory.getLogger("graft.fleet").error("the fleet cannot be joined", thrown);
        failure = "the fleet cannot be joined: " + PluginCode.reason(thrown);
        return null;
    }

    @Override
    public List<String> problems() {
        Joined held = joined;
        return held != null ? held.member().problems() : failure.isEmpty() ? List.of() : List.of(failure);
    }

    @Override
    public String whyNotReady() {
        FleetSettings settings = delivered;
        return settings == null
                        || !settings.readyWhenCaughtUp()
                        || settings.name().isEmpty()
                        || hasCaughtUp()
                ? ""
                : "this member has not caught up with its fleet yet";
    }

    private boolean hasCaughtUp() {
        Joined held = joined;
        return caughtUp || (held != null && held.member().hasCaughtUp());
    }

    @Override
    public void apply(FleetSettings settings) {
        settings.tls().check();
        delivered = settings;
    }

    private synchronized void follow(FleetSettings settings) {
        Joined held = joined;
        if (held != null && held.settings().membership().equals(settings.membership())) {
            joined = new Joined(settings, held.name(), held.applier(), held.member());
            held.member().wake();
            return;
        }
        caughtUp = hasCaughtUp();
        failure = "";
        leave();
        if (settings.name().isPresent() && !closed) {
            Home home = server.home();
            String name = settings.member().orElseGet(() -> defaultName(home));
            ReleaseApplier applier = new ReleaseApplier(server, settings.name().get());
            Member member = new Member(
                    settings, name, applier, home.data(), home.incoming().resolveSibling("fleet"));
            member.join();
            joined = new Joined(settings, name, applier, member);
        }
    }

    /** Several servers may share a host. */
    private static String defaultName(Home home) {
        String hash = UUID.nameUUIDFromBytes(home.data().toString().getBytes(UTF_8))
                .toString()
                .substring(0, 4);
        try {
            String host = InetAddress.getLocalHost().getHostName().replaceAll("[^\\w.-]", "_");
            return host.substring(0, Math.min(host.length(), 59)) + "-" + hash;
        } catch (UnknownHostException e) {
            return "member-" + UUID.randomUUID().toString().substring(0, 8);
        }
    }

    Joined joined() {
        settled.join();
        Joined held = joined;
        if (held == null) {
            throw new CommandException("this server is in no fleet; set connect and name in config/fleet.ini");
        }
        return held;
    }

    synchronized void close() {
        closed = true;
        leaveHealth.run();
        leave();
    }

    private void leave() {
        Joined held = joined;
        joined = null;
        if (held != null) {
            held.applier().close();
            held.member().close();
        }
    }
}
