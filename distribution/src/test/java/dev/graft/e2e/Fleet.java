package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertAll;

import dev.graft.settings.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Three server processes on one ensemble, for all tests of a class. Each is called all the time while it lives. */
final class Fleet implements BeforeEachCallback, AfterEachCallback, AfterAllCallback {
    static final String PASSWORD = "the-ensembles-password";

    final Graft a = new Graft();
    final Graft b = new Graft();
    final Graft c = new Graft();
    final List<Graft> all = List.of(a, b, c);
    FleetEnsemble ensemble;

    private final Map<Graft, Load> loads = new HashMap<>();

    @Override
    public void beforeEach(ExtensionContext context) throws Exception {
        if (ensemble == null) {
            found(context);
        }
        awaitMembers("a", "b", "c");
        for (Graft member : all) {
            call(member);
        }
    }

    private void found(ExtensionContext context) throws Exception {
        List<Run> starting = new ArrayList<>();
        for (Graft member : all) {
            member.beforeEach(context);
            member.environment.put("FIXTURE_MEMBER", name(member));
            member.write("config/graft.ini", "start-timeout = 2m\n");
            member.drop(Jar.of("roam", "1.0.0"));
            starting.add(member.cli("serve", "--port", "0"));
        }
        ensemble = new FleetEnsemble(a.home.resolve("outside"));
        for (Graft member : all) {
            member.attach(starting.get(all.indexOf(member)), member.home.resolve("data"));
            member.ok("plugin install", Archive.ROOT.resolve("extras/fleet").toString());
            member.write("config/fleet.ini", """
                    connect = %s
                    name = shop
                    member = %s
                    password = %s
                    session-timeout = 8s
                    rollout.soak = 0s
                    """.formatted(ensemble.connect(), name(member), PASSWORD));
            member.ok("reload");
        }
    }

    String name(Graft member) {
        return String.valueOf((char) ('a' + all.indexOf(member)));
    }

    private void call(Graft member) {
        Load load = new Load(1, () -> {
            member.ok("run roam");
            Thread.sleep(10);
        });
        loads.put(member, load);
        Graft.eventually(() -> assertThat(load.calls()).isPositive());
    }

    void kill(Graft member) {
        loads.remove(member).close();
        member.server.process().destroyForcibly().onExit().join();
    }

    void revive(Graft member) throws IOException {
        member.serve();
        call(member);
    }

    static JsonObject status(Graft member) throws IOException, InterruptedException {
        return member.ask("fleet status").object("result");
    }

    /** Returns the rollout that is under way, which has no members if there is none. */
    static JsonObject rollout(Graft member) throws IOException, InterruptedException {
        return status(member).object("rollout");
    }

    static JsonObject lastChange(Graft member) throws IOException, InterruptedException {
        List<JsonObject> rows = member.ask("fleet history").objects("result");
        return rows.get(rows.size() - 1);
    }

    /** Waits until each of the named sees all of them, and no other, at rest on the fleet's revision. */
    void awaitMembers(String... names) {
        for (String name : names) {
            Graft.eventually(() -> {
                JsonObject status = status(all.get(name.charAt(0) - 'a'));
                assertThat(status.text("problem")).isEmpty();
                assertThat(status.object("rollout").members()).isEmpty();
                assertThat(status.objects("members"))
                        .allSatisfy(row -> assertThat(row.number("revision"))
                                .as(row.toString())
                                .isEqualTo(status.number("revision")))
                        .extracting(row -> row.text("name"))
                        .containsExactly(names);
            });
        }
    }

    void assertAllAnswer(String expected) throws IOException, InterruptedException {
        for (Graft member : all) {
            assertThat(member.ok("run roam")).as(name(member)).isEqualTo(expected);
        }
    }

    @Override
    public void afterEach(ExtensionContext context) throws IOException {
        List<Load> running = List.copyOf(loads.values());
        loads.clear();
        if (context.getExecutionException().isPresent()) {
            for (Graft member : all) {
                System.out.println("the log of " + name(member) + ":\n"
                        + Files.readString(member.home.resolve("data/logs/graft-0.log")));
            }
        }
        assertAll(running.stream().map(load -> load::close));
        if (context.getExecutionException().isEmpty()) {
            awaitMembers("a", "b", "c");
        }
    }

    @Override
    public void afterAll(ExtensionContext context) throws IOException {
        for (Graft member : all) {
            member.afterEach(context);
        }
        ensemble.close();
    }
}
