export const release = () => [];
