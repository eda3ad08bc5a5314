package dev.graft.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reads keys as OpenSSL writes them. */
class TlsTest {
    @TempDir
    Path folder;

    private void openssl(String line) throws Exception {
        Process process = new ProcessBuilder(("openssl " + line).split(" ", -1))
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
    }

    private void make(String name, String kind) throws Exception {
        openssl("req -x509 -nodes -subj /CN=test -newkey %s -keyout %s.key -out %2$s.crt".formatted(kind, name));
    }

    private Tls pem(String key, String password) {
        return new Tls(
                Optional.of(folder.resolve("a.crt")),
                Optional.of(folder.resolve(key)),
                Optional.empty(),
                Optional.of(password));
    }

    private Tls store(String file, String password) {
        return new Tls(Optional.empty(), Optional.empty(), Optional.of(folder.resolve(file)), Optional.of(password));
    }

    @ParameterizedTest
    @ValueSource(strings = {"rsa:2048", "ec -pkeyopt ec_paramgen_curve:P-256", "ec -pkeyopt ec_paramgen_curve:P-384"})
    void readsEveryFormOfAKey(String kind) throws Exception {
        make("a", kind);
        openssl("pkey -in a.key -traditional -out bare.key");
        openssl("pkcs8 -topk8 -in a.key -passout pass:sesame -out locked.key");
        openssl("pkcs12 -export -in a.crt -inkey a.key -passout pass:sesame -out a.p12");
        Files.writeString(
                folder.resolve("both.pem"),
                Files.readString(folder.resolve("a.key")) + Files.readString(folder.resolve("a.crt")));
        Tls both =
                new Tls(Optional.of(folder.resolve("both.pem")), Optional.empty(), Optional.empty(), Optional.empty());

        List<java.security.cert.Certificate> chain = pem("a.key", "").read().chain();
        assertThat(List.of(pem("bare.key", ""), pem("locked.key", "sesame"), store("a.p12", "sesame"), both))
                .allSatisfy(tls -> assertThat(tls.read().chain()).hasSize(1).isEqualTo(chain));
    }

    @Test
    void namesTheFileAndTheCause() throws Exception {
        make("a", "ed25519");
        make("other", "ed25519");
        make("rsa", "rsa:2048");
        openssl("pkcs8 -topk8 -in a.key -passout pass:sesame -out locked.key");
        openssl("pkcs12 -export -in a.crt -inkey a.key -passout pass:sesame -out a.p12");

        Map.of(
                        pem("other.key", ""), "other.key cannot be used for TLS: its key does not belong",
                        pem("rsa.key", ""), "rsa.key cannot be used for TLS: its key does not belong",
                        pem("none.key", ""), "none.key cannot be used for TLS: it does not exist",
                        pem("a.crt", ""), "it holds no private key",
                        pem("locked.key", "guess"), "the password does not open it",
                        store("a.p12", "guess"), "the password is wrong",
                        store("a.crt", ""), "it is no PKCS#12 file")
                .forEach((tls, cause) -> assertThatThrownBy(tls::read).hasMessageContaining(cause));
    }
}
