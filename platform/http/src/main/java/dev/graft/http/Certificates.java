package dev.graft.http;

import dev.graft.access.Tls;
import dev.graft.api.CommandException;
import dev.graft.settings.bind.PluginCode;
import dev.graft.store.disk.Storage;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The TLS of a connector, kept up with its files. It writes the certificate where local clients look for it. */
final class Certificates {
    private static final Logger LOG = LoggerFactory.getLogger("graft");

    private static final Duration NOTICE = Duration.ofDays(14);

    private final Storage storage;
    private final Path published;
    private final SslContextFactory.Server contexts = new SslContextFactory.Server();
    private final Tls tls;
    private volatile Tls.Identity identity;
    private volatile String complaint = "";

    /** @throws CommandException if the files cannot serve */
    Certificates(Tls tls, Storage storage, Path state) throws Exception {
        this.storage = storage;
        this.tls = tls;
        this.published = state.resolve("certificate");
        identity = tls.read();
        contexts.setKeyStore(store(identity));
        contexts.setKeyStorePassword("");
        contexts.start();
    }

    Tls source() {
        return tls;
    }

    SslContextFactory.Server contexts() {
        return contexts;
    }

    void publish() throws IOException, GeneralSecurityException {
        String text = Base64.getMimeEncoder(64, new byte[] {'\n'})
                .encodeToString(identity.chain().get(0).getEncoded());
        storage.write(published, "-----BEGIN CERTIFICATE-----\n" + text + "\n-----END CERTIFICATE-----\n");
    }

    /** Takes up files that have changed. A certificate and its key are seldom replaced at one instant. */
    void renew() {
        String failure = "";
        try {
            Tls.Identity next = tls.read();
            if (!next.chain().equals(identity.chain())) {
                Optional<String> fault = next.fault(Instant.now());
                if (fault.isPresent() && identity.fault(Instant.now()).isEmpty()) {
                    throw new CommandException("the new one " + fault.get());
                }
                KeyStore store = store(next);
                contexts.reload(factory -> factory.setKeyStore(store));
                identity = next;
                publish();
                LOG.info("the TLS certificate was renewed");
            }
        } catch (Exception e) {
            failure = PluginCode.reason(e);
        }
        if (!failure.isEmpty() && !failure.equals(complaint)) {
            LOG.warn("the earlier certificate serves on: {}", failure);
        }
        complaint = failure;
    }

    Instant expires() {
        return identity.expires();
    }

    List<String> problems() {
        return identity.fault(Instant.now()).map(fault -> "the TLS certificate " + fault + "; renew it").stream()
                .toList();
    }

    List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        if (problems().isEmpty() && expires().isBefore(Instant.now().plus(NOTICE))) {
            warnings.add("the TLS certificate expires at " + expires() + "; renew it");
        }
        if (!complaint.isEmpty()) {
            warnings.add("the earlier TLS certificate serves on: " + complaint);
        }
        return warnings;
    }

    private static KeyStore store(Tls.Identity identity) throws IOException, GeneralSecurityException {
        KeyStore store = KeyStore.getInstance("JKS");
        store.load(null, null);
        store.setKeyEntry("graft", identity.key(), new char[0], identity.chain().toArray(Certificate[]::new));
        return store;
    }
}
