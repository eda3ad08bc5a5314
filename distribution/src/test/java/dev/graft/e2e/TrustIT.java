package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class TrustIT extends EndToEnd {
    private interface Tampering {
        void apply(FileSystem jar) throws IOException;
    }

    private String tampered(String jar, Tampering tampering) throws IOException {
        Path copy = graft.write("outside/tampered.jar", Files.readAllBytes(Path.of(jar)));
        try (FileSystem zip = FileSystems.newFileSystem(copy)) {
            tampering.apply(zip);
        }
        return copy.toString();
    }

    @Test
    void installsOnlyWhatATrustedKeyHasSignedWhole() throws Exception {
        Keystore ours = Keystore.make(graft, "ours");
        Keystore theirs = Keystore.make(graft, "theirs");
        graft.drop(Jar.of("tools", "1.0.0"));
        graft.serve();
        assertThat(graft.fails("config set", "graft", "trust-store", "absent.pem"))
                .contains("cannot be read");
        graft.write(
                "config/graft.ini",
                "trust-store = ../outside/ours.p12\ntrust-store-password = " + Keystore.PASSWORD + "\n");
        graft.ok("reload");

        Jar shout = Jar.of("shout", "1.0.0").holding("note.txt", new byte[1]);
        assertThat(graft.fails("plugin install", graft.outside(shout)))
                .contains("shout 1.0.0 is not trusted: it is not signed");
        assertThat(graft.fails("apply", theirs.sign(shout))).contains("not signed by a key in the trust store");
        String signed = ours.sign(shout);
        assertThat(graft.fails("apply", tampered(signed, jar -> Files.writeString(jar.getPath("note.txt"), "x"))))
                .contains("changed after it was signed");
        assertThat(graft.fails("apply", tampered(signed, jar -> Files.writeString(jar.getPath("more.txt"), "x"))))
                .contains("more.txt");
        assertThat(graft.fails("apply", tampered(signed, jar -> Files.delete(jar.getPath("note.txt")))))
                .contains("taken out");
        graft.ok("plugin install", signed);
        assertThat(graft.ok("run shout")).startsWith("shout 1.0.0");

        graft.drop(Jar.of("shout", "2.0.0"));
        assertThat(graft.fails("reload")).contains("shout 2.0.0 is not trusted");
        graft.fails("run smuggle", graft.outside(Jar.of("declared", "1.0.0")));
        assertThat(graft.trace()).isEmpty();
        graft.ok("run smuggle", ours.sign(Jar.empty("welcome", "1.0.0")));
    }

    @Test
    void bringsNoRevokedKeyBackByARollback() throws Exception {
        Keystore ours = Keystore.make(graft, "ours");
        graft.drop(Jar.of("tuned", "1.0.0"));
        graft.serve();
        graft.ok("config set", "graft", "trust-store", graft.outside("trusted.pem", ours.pem()));
        graft.ok("plugin install", ours.sign(Jar.of("shout", "1.0.0")));
        graft.ok("plugin remove", "shout");
        graft.outside("trusted.pem", Keystore.make(graft, "next").pem());
        assertThat(graft.fails("rollback")).contains("shout 1.0.0 is not trusted");
        assertThat(graft.fails("rollback", "1")).contains("no rollback changes which keys are trusted");
        graft.restart();
        assertThat(graft.ok("plugin list")).containsPattern("tuned +1.0.0 +failed .*is not trusted");
    }
}
