import firebase from '../../firebase.json' with { type: 'json' };

/** firebase.json for one installation. It goes beside the built `web` folder; Terraform has done Firestore. */
export const buildHostingConfig = (site: string, region: string) => ({
  hosting: {
    ...firebase.hosting,
    site,
    public: 'web',
    rewrites: firebase.hosting.rewrites.map((rule) =>
      rule.run ? { ...rule, run: { ...rule.run, region } } : rule,
    ),
  },
});
