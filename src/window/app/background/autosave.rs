//! Saving the work now and then and on closing, and offering it at the next launch.

use std::sync::{Arc, Mutex, PoisonError};

use bevy::prelude::*;
use web_time::{Duration, Instant};

use crate::output::export::ExportError;
use crate::window::app::base::actions::Request;
use crate::window::app::base::screen::{Screen, Tick};
use crate::window::app::base::workspace::Workspace;
use crate::window::app::platform;
use crate::window::autosave::{Earlier, Extent, Saver, earlier_work};
use crate::window::experiment::{Command, Experiment, History, Work};
use crate::window::worker::Job;

/// The least time between two saves: after the user has done something, and while a run merely goes on.
const AFTER_ACTION: Duration = Duration::from_secs(2);
const WHILE_RUNNING: Duration = Duration::from_secs(20);

type Restoration = Result<(Work, Vec<String>), String>;

#[derive(Resource)]
struct Autosave {
    saver: Arc<Mutex<Saver>>,
    /// What was last saved, and when.
    saved: (History, Instant),
    is_failing: bool,
    keeps_watching: bool,
    saving: Option<Job<Result<(), ExportError>>>,
    looking: Option<Job<Vec<Earlier>>>,
    restoring: Option<Job<Restoration>>,
}

fn is_worth_saving(experiment: &Experiment, keeps_watching: bool) -> bool {
    keeps_watching || experiment.next_undo().or(experiment.next_redo()).is_some()
}

fn save(saver: &Mutex<Saver>, work: &Work, extent: Extent) -> Result<(), ExportError> {
    saver.lock().unwrap_or_else(PoisonError::into_inner).save(work, extent)
}

/// `keeps_watching` says whether a run is worth keeping even if the user changes nothing.
pub fn plugin(keeps_watching: bool) -> impl Fn(&mut App) {
    move |app| {
        let Some(root) = platform::data_folder().map(|folder| folder.join("autosave")) else { return };
        let saver = Arc::new(Mutex::new(Saver::new(root.clone())));
        let mut workspace = app.world_mut().resource_mut::<Workspace>();
        let last_saver = saver.clone();
        workspace.farewell = Some(Box::new(move |experiment| {
            // Save the essential states first, since the system may kill a window that is slow to close.
            for extent in [Extent::Anchors, Extent::Timeline] {
                if is_worth_saving(experiment, keeps_watching)
                    && let Err(error) = save(&last_saver, &experiment.work(), extent)
                {
                    return eprintln!("warning: the work was not saved: {error}");
                }
            }
        }));
        let autosave = Autosave {
            saver,
            saved: (workspace.history().clone(), Instant::now()),
            is_failing: false,
            keeps_watching,
            saving: None,
            looking: Some(Job::spawn(&workspace.waker, move || earlier_work(&root))),
            restoring: None,
        };
        app.insert_resource(autosave)
            .add_systems(Update, ((make_offer, restore).in_set(Tick::Receive), keep_saving.in_set(Tick::Prepare)));
    }
}

fn make_offer(mut autosave: ResMut<Autosave>, mut workspace: ResMut<Workspace>) {
    if let Some(Some(found)) = Job::finish(&mut autosave.looking) {
        // Offer the latest session in which the user changed something, or else the latest that was only watched. Offer
        // none that is older than one that the user has already restored or declined.
        let open = || found.iter().take_while(|earlier| !earlier.is_answered);
        workspace.offer = open().find(|earlier| earlier.actions > 0).or(open().next()).cloned();
        let interrupted = platform::interrupted_work().and_then(|folder| found.iter().find(|it| it.folder == folder));
        if let Some(earlier) = interrupted {
            workspace.offer = Some(earlier.clone());
            workspace.requests.push(Request::Restore(earlier.clone()));
        }
        workspace.earlier_work = found;
    }
    // Once the user changes something, withdraw the offer, which frees the status strip for other messages.
    if workspace.next_undo().is_some() {
        workspace.offer = None;
    }
}

fn restore(mut autosave: ResMut<Autosave>, mut workspace: ResMut<Workspace>) {
    let is_ours = |request: &mut Request| matches!(request, Request::Restore(_) | Request::DeclineOffer);
    for request in workspace.requests.extract_if(.., is_ours).collect::<Vec<Request>>() {
        workspace.offer.take().iter().for_each(Earlier::mark_answered);
        if let Request::Restore(earlier) = request {
            autosave.restoring = Some(Job::spawn(&workspace.waker, move || earlier.read()));
        }
    }
    match Job::finish(&mut autosave.restoring) {
        Some(Some(Ok((work, notes)))) => {
            workspace.send(Command::Restore(Box::new(work)));
            for note in notes {
                workspace.notices.warn(note);
            }
        }
        Some(Some(Err(problem))) => workspace.notices.warn(problem),
        Some(None) => workspace.notices.warn("That work could not be read.".to_owned()),
        None => {}
    }
}

fn keep_saving(mut autosave: ResMut<Autosave>, mut workspace: ResMut<Workspace>, mut screen: ResMut<Screen>) {
    if let Some(outcome) = Job::finish(&mut autosave.saving) {
        let was_failing = std::mem::replace(&mut autosave.is_failing, !matches!(outcome, Some(Ok(()))));
        if let (false, Some(Err(error))) = (was_failing, outcome) {
            workspace.notices.warn(format!("The window cannot save by itself: {error}. It will keep trying."));
        }
    }
    let (history, (saved, since)) = (workspace.history(), &autosave.saved);
    let has_acted = history.undos != saved.undos;
    let has_changed =
        has_acted || autosave.is_failing || history.present != saved.present || history.view != saved.view;
    if !has_changed || autosave.saving.is_some() || !is_worth_saving(&workspace, autosave.keeps_watching) {
        return;
    }
    let is_urgent = (has_acted || !workspace.is_playing()) && !autosave.is_failing;
    match if is_urgent { AFTER_ACTION } else { WHILE_RUNNING }.checked_sub(since.elapsed()) {
        Some(wait) => screen.wake_in(wait),
        None => {
            let (saver, work) = (autosave.saver.clone(), workspace.work());
            autosave.saved = (history.clone(), Instant::now());
            autosave.saving = Some(Job::spawn(&workspace.waker, move || save(&saver, &work, Extent::Anchors)));
        }
    }
}
