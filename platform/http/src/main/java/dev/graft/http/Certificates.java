package dev.graft.http;

import dev.graft.access.Tls;
import dev.graft.settings.bind.PluginCode;
import dev.graft.store.disk.Storage;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.util.Base64;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The TLS of a connector, kept up with its files. It writes the certificate where local clients look for it. */
final class Certificates {
    private static final Logger LOG = LoggerFactory.getLogger("graft");

    private final Storage storage;
    private final Path published;
    private final SslContextFactory.Server contexts = new SslContextFactory.Server();
    private final Tls tls;
    private Tls.Identity identity;
    private String complaint = "";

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

    private static KeyStore store(Tls.Identity identity) throws IOException, GeneralSecurityException {
        KeyStore store = KeyStore.getInstance("JKS");
        store.load(null, null);
        store.setKeyEntry("graft", identity.key(), new char[0], identity.chain().toArray(Certificate[]::new));
        return store;
    }
}
