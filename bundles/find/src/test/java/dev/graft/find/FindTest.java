package dev.graft.find;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.graft.api.CommandException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import org.junit.jupiter.api.Test;

class FindTest extends WithFiles {
    @Test
    void printsTheFullPathsOfFilesOnly() throws Exception {
        Path deep = file("a/b/c d.txt", "");
        assertThat(run().output()).isEqualTo(deep + "\n");
    }

    @Test
    void followsLinksAndReportsLoops() throws Exception {
        file("a/x", "");
        Files.createSymbolicLink(folder.resolve("a/up"), folder);
        Files.createSymbolicLink(folder.resolve("self"), folder.resolve("self"));
        Files.createSymbolicLink(folder.resolve("alias"), folder.resolve("a/x"));
        assertThat(found()).containsExactlyInAnyOrder("a/x", "alias");
        assertThat(run().warnings())
                .containsExactlyInAnyOrder(
                        "skipped " + folder.resolve("a/up") + ": a link loop",
                        "skipped " + folder.resolve("self") + ": a broken link or a link loop");
    }

    @Test
    void reportsAnUnreadableFolderAndGoesOn() throws Exception {
        file("open", "");
        Path locked = file("locked/x", "").getParent();
        Files.setPosixFilePermissions(locked, Set.of());
        try {
            assumeFalse(Files.isReadable(locked), "this user can read everything");
            assertThat(found()).containsExactly("open");
            assertThat(run().warnings()).containsExactly("skipped " + locked + ": permission denied");
        } finally {
            Files.setPosixFilePermissions(locked, PosixFilePermissions.fromString("rwx------"));
        }
    }

    @Test
    void neverPrintsOnePathAsTwoLines() throws Exception {
        file("a\nb", "");
        assertThat(found()).isEmpty();
        assertThat(run().warnings()).singleElement().asString().contains("line break");
    }

    @Test
    void failsForAMissingFolder() {
        assertThatThrownBy(() -> harness.run("find", folder.resolve("none").toString()))
                .isInstanceOf(CommandException.class)
                .hasMessageContaining("does not exist");
    }

    @Test
    void stopsWhenCancelled() throws Exception {
        file("a", "");
        file("b", "");
        Thread.currentThread().interrupt();
        try {
            assertThat(found()).hasSizeLessThan(2);
        } finally {
            Thread.interrupted();
        }
    }
}
