#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;
fn main(){
 let mut s = membrane_lab::Simulation::new(&membrane_lab::Scene::preset("ellipse").unwrap()).unwrap();
 s.run_until(2.0).unwrap(); let mut r=s.summary(); r.membranes.clear(); println!("{r:?}");
}
