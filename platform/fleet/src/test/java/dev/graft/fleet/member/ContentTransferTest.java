package dev.graft.fleet.member;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.graft.store.disk.Blobs;
import dev.graft.store.disk.Disk;
import dev.graft.store.disk.Sha256;
import dev.graft.store.disk.Storage;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.concurrent.CountDownLatch;
import javax.net.ssl.SSLHandshakeException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ContentTransferTest {
    private static final String KEY = "12".repeat(32);

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void handsContentOnlyToHoldersOfTheKeyAndNeverInTheClear(boolean hasOldMembers, @TempDir Path folder)
            throws Exception {
        Path file = Files.writeString(folder.resolve("a.ini"), "password = the-literal-secret\n".repeat(10_001));
        String sha = Sha256.of(file);
        Blobs blobs = new Blobs(new Storage(Disk.LOCAL), folder, folder, Blobs.Spares.NONE);
        blobs.put(file, sha);
        Path copy = folder.resolve("copy");
        try (ContentTransfer holder = new ContentTransfer(
                        new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                        blobs,
                        () -> KEY,
                        () -> hasOldMembers);
                Tap tap = new Tap(holder.port())) {
            String certificate = hasOldMembers ? "" : holder.certificate();
            assertThatIOException()
                    .as("it is not the one that ZooKeeper vouches for")
                    .isThrownBy(() -> ContentTransfer.fetch(
                            tap.address(), MemberTls.create().certificate(), KEY, sha, copy))
                    .isInstanceOf(SSLHandshakeException.class);
            assertThatIOException()
                    .isThrownBy(() -> ContentTransfer.fetch(tap.address(), certificate, "34".repeat(32), sha, copy))
                    .withMessage("it refuses the fleet's key");
            assertThatIOException()
                    .isThrownBy(() -> ContentTransfer.fetch(tap.address(), certificate, KEY, "00".repeat(32), copy))
                    .withMessage("it does not hold it");
            assertThat(copy).doesNotExist();

            ContentTransfer.fetch(tap.address(), certificate, KEY, sha, copy);
            assertThat(copy).hasSameBinaryContentAs(file);
            assertThat(String.join("", tap.passed))
                    .hasSizeGreaterThan((int) Files.size(file))
                    .doesNotContain("secret", new String(HexFormat.of().parseHex(sha), StandardCharsets.ISO_8859_1));
        }
    }

    @Test
    void speaksOnlyTlsOnceNoMemberRunsTheOldRelease(@TempDir Path folder) throws Exception {
        Blobs blobs = new Blobs(new Storage(Disk.LOCAL), folder, folder, Blobs.Spares.NONE);
        CountDownLatch asked = new CountDownLatch(1);
        try (ContentTransfer holder = new ContentTransfer(
                        new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), blobs, () -> KEY, () -> {
                            asked.countDown();
                            return false;
                        });
                Socket silent = new Socket(InetAddress.getLoopbackAddress(), holder.port())) {
            asked.await();
            silent.getOutputStream().write(new byte[64]);
            assertThat(silent.getInputStream().read()).as("a TLS alert").isEqualTo(21);
        }
    }
}
