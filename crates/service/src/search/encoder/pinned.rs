//! Finds or downloads one exact version of a model. Its files are verified on every use.

use std::io::Write;
use std::path::{Path, PathBuf};

use scp_base::cache::{Cache, DEFAULT_ENCODER_SHA256, ENCODER_FILES, Kind, sha256};
use scp_base::context::Context;
use scp_base::error::{Error, Result};
use scp_base::message::Message;
use scp_base::{inform, warn};
use scp_engine::encoder::{ModelFiles, WEIGHTS, read_files, unusable};
use scp_net::interrupt::run_interruptibly;

use super::download::{ADVICE, Downloader};
use super::hub::Hub;

pub const DEFAULT_MODEL: PinnedModel = PinnedModel {
    name: "sentence-transformers/all-MiniLM-L6-v2",
    revision: "1110a243fdf4706b3f48f1d95db1a4f5529b4d41",
    sha256: DEFAULT_ENCODER_SHA256,
};

pub struct PinnedModel {
    pub name: &'static str,
    revision: &'static str,
    /// Of each of [`ENCODER_FILES`].
    sha256: [&'static str; 3],
}

impl PinnedModel {
    /// The first good copy in our cache, in the hub's cache or on the hub. `build` gets the files,
    /// and a folder that names them in errors.
    pub fn load<T: Send>(
        &self,
        cache: Option<&Cache>,
        hub: &Hub,
        context: &Context,
        build: impl Fn(&ModelFiles, &Path) -> Result<T> + Sync,
    ) -> Result<T> {
        let verify_and_build = |files: &ModelFiles, folder: &Path| {
            let (verified, built) =
                rayon::join(|| self.verify(files, folder), || build(files, folder));
            verified.and(built)
        };
        let try_copy = |folder: &Path| {
            if !ENCODER_FILES.iter().all(|name| folder.join(name).is_file()) {
                return None;
            }
            let built = read_files(folder).and_then(|files| verify_and_build(&files, folder));
            built.inspect_err(|error| warn!(context, "{error}; this copy is skipped")).ok()
        };
        let [name, old_name] = self.folder_names();
        if let Some(cache) = cache {
            for slot in [&name, &old_name].map(|name| cache.slot(Kind::Encoder, name)) {
                if let Some(built) = try_copy(slot.path()) {
                    slot.mark_used(self.name);
                    return Ok(built);
                }
            }
        }
        if let Some(built) =
            hub.snapshot(self.name, self.revision).and_then(|folder| try_copy(&folder))
        {
            return Ok(built);
        }
        if hub.is_offline {
            let message =
                format!("{} is not cached, and HF_HUB_OFFLINE forbids a download", self.name);
            return Err(Error::data(message)
                .with_hint("unset HF_HUB_OFFLINE, or name the model's folder with `encoder`"));
        }
        let no_cache = || {
            Error::data("there is no cache folder to keep the encoder in")
                .with_hint("set SCP_CACHE_DIR, or pass `encoder`")
        };
        let slot = cache.ok_or_else(no_cache)?.slot(Kind::Encoder, &name);
        let files = self.download(hub, slot.path(), context)?;
        let built = verify_and_build(&files, Path::new(self.name)).map_err(|error| {
            error.with_hint(Message::from("the download was not kept; ").then(ADVICE))
        })?;
        if let Err(error) = slot.write(self.name, |number, out| out.write_all(&files[number])) {
            warn!(context, "{error}; the encoder will be downloaded again next time");
        }
        Ok(built)
    }

    /// The folder of a good copy, if [`PinnedModel::load`] would need no download.
    pub fn local_copy(&self, cache: Option<&Cache>, hub: &Hub) -> Option<PathBuf> {
        let mut folders = Vec::new();
        if let Some(cache) = cache {
            for name in self.folder_names() {
                folders.push(cache.slot(Kind::Encoder, &name).path().to_owned());
            }
        }
        folders.extend(hub.snapshot(self.name, self.revision));
        folders.into_iter().find(|folder| {
            read_files(folder).is_ok_and(|files| self.verify(&files, folder).is_ok())
        })
    }

    /// In our cache: today's name, and that of release 0.1, which lacks the revision.
    fn folder_names(&self) -> [String; 2] {
        let old_name = self.name.replace('/', "--");
        [format!("{old_name}--{}", self.revision), old_name]
    }

    fn verify(&self, files: &ModelFiles, folder: &Path) -> Result<()> {
        // The weights first: if they differ, it is another model.
        for ((name, bytes), expected) in ENCODER_FILES.iter().zip(files).zip(self.sha256).rev() {
            let found = sha256(bytes);
            if found != expected {
                let cause = format!("its SHA-256 checksum is {found}, not {expected}");
                return Err(unusable(&folder.join(name), cause));
            }
        }
        Ok(())
    }

    fn download(&self, hub: &Hub, folder: &Path, context: &Context) -> Result<ModelFiles> {
        let url = |file| hub.url(self.name, self.revision, file);
        inform!(
            context,
            "downloading {} (about 90 MB, once) from {} to {}",
            self.name,
            url(WEIGHTS)?.origin().ascii_serialization(),
            folder.display()
        );
        run_interruptibly(context, async {
            let downloader = Downloader::new(hub.token.as_deref())?;
            let mut files = ModelFiles::default();
            for (name, bytes) in ENCODER_FILES.into_iter().zip(&mut files) {
                *bytes = downloader.fetch(&url(name)?, context).await?;
            }
            Ok(files)
        })
    }
}

/// The binary accepts only the real files, so success is tested here, with another checksum.
#[cfg(test)]
mod tests {
    use std::fs;
    use std::io::{BufRead, BufReader};
    use std::net::TcpListener;

    use super::*;

    /// The checksum is that of "abc", from the examples of FIPS 180.
    const MODEL: PinnedModel = PinnedModel {
        sha256: ["ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"; 3],
        ..DEFAULT_MODEL
    };
    const OLD_FOLDER: &str = "encoders/sentence-transformers--all-MiniLM-L6-v2";

    fn offline(root: &Path) -> Hub {
        Hub {
            endpoint: String::new(),
            token: None,
            is_offline: true,
            cache: Some(root.join("hub")),
        }
    }

    /// A hub on which every file is "abc".
    fn online(root: &Path) -> Hub {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let endpoint = format!("http://{}", listener.local_addr().unwrap());
        std::thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                BufReader::new(&stream).lines().find(|line| line.as_ref().unwrap().is_empty());
                let reply = b"HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: 3\r\n\r\nabc";
                stream.write_all(reply).unwrap();
            }
        });
        Hub { endpoint, is_offline: false, ..offline(root) }
    }

    /// The folder that the model came from.
    fn load(root: &Path, hub: &Hub) -> Result<std::path::PathBuf> {
        let cache = Cache::new(root.to_owned(), u64::MAX);
        MODEL.load(Some(&cache), hub, &Context::default(), |_, folder| Ok(folder.to_owned()))
    }

    fn write_copy(folder: &Path, content: &str) {
        fs::create_dir_all(folder).unwrap();
        for name in ENCODER_FILES {
            fs::write(folder.join(name), content).unwrap();
        }
    }

    #[test]
    fn a_download_is_kept_repaired_and_removed_without_the_users_files() {
        let scratch = tempfile::tempdir().unwrap();
        let root = scratch.path();
        write_copy(&root.join(OLD_FOLDER), "the user's");
        load(root, &online(root)).unwrap();
        let folder = load(root, &offline(root)).unwrap();
        #[cfg(unix)]
        for (path, mode) in [(folder.clone(), 0o700), (folder.join(WEIGHTS), 0o600)] {
            use std::os::unix::fs::MetadataExt;
            assert_eq!(path.metadata().unwrap().mode() & 0o777, mode);
        }

        for name in ENCODER_FILES {
            fs::write(folder.join(name), "abd").unwrap();
            assert!(load(root, &offline(root)).is_err());
            load(root, &online(root)).unwrap();
            assert_eq!(fs::read(folder.join(name)).unwrap(), b"abc");
        }

        fs::write(folder.join("notes.txt"), "mine").unwrap();
        let items = Cache::new(root.to_owned(), 0).scan(&Context::default()).unwrap();
        assert_eq!((items.len(), items[0].source.as_deref()), (1, Some(MODEL.name)));
        items[0].slot.remove().unwrap();
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
        assert_eq!(fs::read(root.join(OLD_FOLDER).join(WEIGHTS)).unwrap(), b"the user's");
    }

    #[test]
    fn the_hubs_cache_and_the_folder_of_release_0_1_need_no_download() {
        let snapshot = "hub/models--sentence-transformers--all-MiniLM-L6-v2/snapshots/1110a243fdf4706b3f48f1d95db1a4f5529b4d41";
        for place in [OLD_FOLDER, snapshot] {
            let scratch = tempfile::tempdir().unwrap();
            let root = scratch.path();
            let folder = scratch.path().join(place);
            write_copy(&folder, "abc");
            assert_eq!(load(root, &offline(root)).unwrap(), folder);
        }
    }
}
