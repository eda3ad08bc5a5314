package dev.graft.cli.client;

import dev.graft.cli.arguments.ExitException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;

/** Whom the client takes for its server, when it does not go by the JDK's trust store. */
final class ServerTrust {
    private ServerTrust() {}

    /** Trusts the certificate that a local server has written, whatever its names and dates, and no other. */
    static void pin(HttpsURLConnection https, Path file) throws ExitException {
        try {
            https.setSSLSocketFactory(sockets(new Pinned(read(file).get(0), file)));
            https.setHostnameVerifier((host, session) -> true);
        } catch (IOException | GeneralSecurityException e) {
            throw new ExitException(ExitException.FAILED, file + " is no readable PEM file of certificates");
        }
    }

    /** Trusts the certificates in a file, and those that they have signed, for the names that each holds. */
    static void anchor(HttpsURLConnection https, Path file) throws ExitException {
        try {
            KeyStore anchors = KeyStore.getInstance(KeyStore.getDefaultType());
            anchors.load(null, null);
            for (Certificate certificate : read(file)) {
                anchors.setCertificateEntry(Integer.toString(anchors.size()), certificate);
            }
            TrustManagerFactory factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            factory.init(anchors);
            https.setSSLSocketFactory(sockets(factory.getTrustManagers()));
        } catch (IOException | GeneralSecurityException e) {
            throw new ExitException(
                    ExitException.USAGE, "GRAFT_CA names " + file + ", which is no readable PEM file of certificates");
        }
    }

    private static List<Certificate> read(Path file) throws IOException, CertificateException {
        try (InputStream in = Files.newInputStream(file)) {
            List<Certificate> certificates =
                    List.copyOf(CertificateFactory.getInstance("X.509").generateCertificates(in));
            if (certificates.isEmpty()) {
                throw new CertificateException("the file is empty");
            }
            return certificates;
        }
    }

    private static SSLSocketFactory sockets(TrustManager... trust) throws GeneralSecurityException {
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, trust, null);
        return context.getSocketFactory();
    }

    private record Pinned(Certificate certificate, Path file) implements X509TrustManager {
        @Override
        public void checkServerTrusted(X509Certificate[] chain, String kind) throws CertificateException {
            if (!certificate.equals(chain[0])) {
                throw new CertificateException("its certificate is not the one in " + file);
            }
        }

        @Override
        public void checkClientTrusted(X509Certificate[] chain, String kind) throws CertificateException {
            throw new CertificateException("only servers are trusted");
        }

        @Override
        public X509Certificate[] getAcceptedIssuers() {
            return new X509Certificate[0];
        }
    }
}
