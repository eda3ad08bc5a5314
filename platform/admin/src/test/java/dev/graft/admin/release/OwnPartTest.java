package dev.graft.admin.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.settings.layers.Assignment;
import dev.graft.settings.layers.Settings;
import dev.graft.store.disk.Blobs;
import dev.graft.store.disk.Disk;
import dev.graft.store.disk.Storage;
import dev.graft.store.revision.Content;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.FleetShare;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.Rejection;
import dev.graft.store.revision.Revision;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.osgi.framework.Version;

class OwnPartTest {
    private static final Path CONFIG = Path.of("/home/config");

    @TempDir
    Path data;

    private Blobs blobs;
    private Draft server;
    private Draft next;
    private final List<String> warnings = new ArrayList<>();

    @BeforeEach
    void start() {
        blobs = new Blobs(new Storage(Disk.LOCAL), data, data, Blobs.Spares.NONE);
        server = new Draft(Revision.NONE, blobs);
        next = new Draft(Revision.NONE, blobs);
    }

    private void put(Draft draft, String name, String text) throws IOException {
        draft.put(Layout.source(name, blobs.put(text)).orElseThrow());
    }

    private static Plugin plugin(String name, int version) {
        return new Plugin(name, new Version(version, 0, 0), name + version, false);
    }

    private static Settings settings(Draft draft, String... profiles) {
        return draft.settings(new Settings(CONFIG, List.of(profiles)), Map.of());
    }

    private void restore() throws IOException {
        new OwnPart(server.content(), settings(server), CONFIG, warnings::add).restore(next);
    }

    private List<String> values(String pid, String... profiles) {
        return settings(next, profiles).of(pid).flat().values().stream()
                .map(setting -> setting.key() + "=" + setting.value())
                .toList();
    }

    @Test
    void ownKeysStayInTheirLayersAndTheOthersFollow() throws IOException {
        put(
                server,
                "config/graft.yaml",
                "tls:\n  password: ' a ; b'\nProxy_Hosts: [a, b]\nmax-calls: 1\nlog-level: debug\n");
        put(server, "config/profiles/prod/graft.ini", "port = 443\nmax-calls = 2\n");
        put(server, "config/graft.keys/trust-store", "trusted.pem");
        server.assign("graft", new Assignment("allow-plain-http", List.of("true"), Assignment.TEXT, ""));
        server.assign("graft", new Assignment("call-timeout", List.of("1s"), Assignment.TEXT, ""));
        put(next, "config/graft.ini", "host = 0.0.0.0\nmax-calls = 3\n[tls]\nkey = other.pem\n");
        put(next, "config/graft.keys/port", "1");
        put(next, "fleet/graft.ini", "trust-store =\n");
        next.assign("graft", new Assignment("PORT", List.of("2"), Assignment.TEXT, ""));
        restore();

        List<String> both = List.of(
                "tls.password= a ; b",
                "Proxy_Hosts=[a, b]",
                "trust-store=trusted.pem",
                "allow-plain-http=true",
                "max-calls=3");
        assertThat(values("graft")).containsExactlyInAnyOrderElementsOf(both);
        assertThat(values("graft", "prod"))
                .containsAll(both)
                .contains("port=443")
                .hasSize(both.size() + 1);
        assertThat(warnings).contains("graft.ini: \"host\" is not applied, since each server has its own");
    }

    @Test
    void aFileWhoseOtherKeysAreAlreadyRightIsNotTouched() throws IOException {
        put(server, "config/graft.yaml", "# ours\nport: 80\nmax-calls: 3\n");
        put(next, "config/graft.ini", "max-calls = 3\n");
        restore();
        assertThat(next.content()).isEqualTo(server.content());
    }

    @Test
    void rejectsWhatWouldMoveAnOwnKeyThroughAReference() throws IOException {
        put(server, "config/graft.ini", "port = ${ref:site/port}\n");
        put(server, "config/site.ini", "port = 80\n");
        put(next, "config/site.ini", "port = 81\n");
        assertThatThrownBy(this::restore).isInstanceOf(Rejection.class).hasMessageContaining("graft/port");
    }

    @Test
    void aMemberKeepsWhatItHasFromItsFleet() throws IOException {
        List.of(plugin("fleet", 1), plugin("shop", 2), plugin("extra", 1)).forEach(server::put);
        server.put(new FleetShare("prod", 7, Map.of("shop", plugin("shop", 2)), Map.of()));
        put(server, "config/fleet.ini", "name = prod\n");
        put(server, "fleet/shop.ini", "size = 7\n");
        next.put(plugin("shop", 3));
        put(next, "config/fleet.ini", "name = test\n");
        put(next, "config/shop.ini", "size = 1\ncolour = red\n");
        put(next, "fleet/shop.ini", "size = 2\n");
        restore();

        assertThat(next.content().plugins().values()).containsExactly(plugin("fleet", 1), plugin("shop", 2));
        assertThat(next.content().fleet().displaced()).containsEntry("shop", plugin("shop", 3));
        assertThat(values("fleet")).containsExactly("name=prod");
        assertThat(values("shop")).containsExactly("size=7", "colour=red");
    }

    @Test
    void noReleaseMakesAServerAMember() throws IOException {
        next.put(plugin("fleet", 1));
        put(next, "config/fleet.ini", "name = test\n");
        restore();
        assertThat(next.content()).isEqualTo(Content.EMPTY);
    }
}
