# A run of about ten minutes that prints its course and takes up edits: graft run evolve --profile watch
# These four keys lie above config/evolve.yaml, so change them here.
follow: true
generations: 6000
pause: 100ms
print-every: 10
