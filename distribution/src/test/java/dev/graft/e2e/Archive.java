package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The built archive, unpacked once in a folder whose name has a space. */
final class Archive {
    static final Path FILE = Path.of(System.getProperty("graft.archive"));
    static final Path ROOT = unpack(FILE.resolveSibling("unpacked graft"));
    /** The class data archives that all homes share. The first run has them made. */
    static final Path CDS = FILE.resolveSibling("class data");

    private Archive() {}

    static Path unpack(Path folder) {
        try {
            assertThat(new ProcessBuilder("rm", "-rf", folder.toString())
                            .start()
                            .waitFor())
                    .isZero();
            Files.createDirectories(folder);
            Process tar = new ProcessBuilder("tar", "-xzf", FILE.toString(), "--strip-components=1")
                    .directory(folder.toFile())
                    .start();
            assertThat(tar.waitFor()).isZero();
            return folder;
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }
}
