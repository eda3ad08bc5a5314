package dev.graft.settings.tree;

/** Something wrong or doubtful in settings, in words for whoever wrote them. It never quotes a secret. */
public record Problem(Origin origin, String message) {
    @Override
    public String toString() {
        return origin + ": " + message;
    }
}
