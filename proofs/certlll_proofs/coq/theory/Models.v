(** * From graphs and instances to the checkers, and the theorems that an exported file applies *)

From Certlll Require Export Checker Variables.

Definition singletons (l : list N) : list (list N) := map (fun u => [u]) l.
Lemma concat_singletons l : concat (singletons l) = l.
Proof. induction l; simpl; congruence. Qed.
Lemma in_singletons l K a b : In K (singletons l) -> In a K -> In b K -> a = b.
Proof. now intros (u & <- & _)%in_map_iff [<-|[]] [<-|[]]. Qed.

(** ** Graphs *)

Definition graph_cliques (edges : list (N * N)) : N -> list (list N) :=
  let near := partners (edges ++ map (fun edge => (snd edge, fst edge)) edges) in fun v => singletons (near v).

Lemma graph_undirected edges p : undirected (graph edges p).
Proof. intros u v. apply orb_comm. Qed.

Lemma graph_described edges p : describes (graph edges p) (graph_cliques edges) (lookup 0 p).
Proof.
  repeat split; [apply graph_undirected | | |]; unfold graph_cliques.
  - intros v u. apply eq_true_iff_eq. rewrite concat_singletons, member_spec, partners_spec, in_app_iff, in_map_iff.
    simpl. rewrite orb_true_iff, !existsb_exists. setoid_rewrite andb_true_iff. setoid_rewrite N.eqb_eq. split.
    + intros [([a b] & ? & <- & <-)|(edge & ? & <- & <-)]; eauto.
    + intros [|(edge & [= <- <-] & ?)]; eauto.
  - intros v K ? a b ? ? []. eapply in_singletons; eauto.
  - intros v. now rewrite lookup_spec.
Qed.

Definition graph_model edges p : model (graph edges p) :=
  {| usable := true; faithful _ := graph_described edges p |}.

Theorem graph_avoidable edges p : shearer_holds (graph edges p) -> avoidable (graph edges p).
Proof. apply shearer_avoids, graph_undirected. Qed.

(** ** Other probabilities on the same graph *)

Lemma scaled_described factor G (m : model G) :
  usable G m = true -> describes (scaled factor G) (cliques_of G m) (fun v => factor * chance_of G m v).
Proof. intros (? & ? & ? & same)%faithful. repeat split; auto. intros v. now rewrite same. Qed.

Definition scaled_model factor {G} (m : model G) : model (scaled factor G) :=
  {| faithful := scaled_described factor G m |}.

Lemma replaced_described p G (m : model G) :
  usable G m = true -> describes (with_probabilities p G) (cliques_of G m) (lookup 0 p).
Proof. intros (? & ? & ? & _)%faithful. repeat split; auto. intros v. now rewrite lookup_spec. Qed.

Definition replaced_model p {G} (m : model G) : model (with_probabilities p G) :=
  {| faithful := replaced_described p G m |}.

(** ** Instances *)

(** [sum], without growth of the denominator where all terms have the same. *)
Definition total {A} (f : A -> Q) : list A -> Q :=
  fold_right (fun x rest => let y := f x in
                if (Qnum y =? 0)%Z then rest else if (Qnum rest =? 0)%Z then y
                else if (Qden y =? Qden rest)%positive then Qnum y + Qnum rest # Qden y else Qred (y + rest)) 0.

Lemma total_spec {A} (f : A -> Q) l : total f l == sum f l.
Proof.
  induction l as [|x l IH]; [easy|]. cbn [total sum fold_right]. fold (total f l) (sum f l). rewrite <- IH.
  destruct (f x) as [a b], (total f l) as [c d]. cbn [Qnum Qden].
  destruct (Z.eqb_spec a 0), (Z.eqb_spec c 0), (Pos.eqb_spec b d); try apply Qred_correct;
    subst; unfold Qeq, Qplus; cbn [Qnum Qden]; lia.
Qed.

Definition check_distribution (d : distribution) : bool :=
  match d with
  | Uniform _ => true
  | Biased chances => forallb (Qle_bool 0) chances &&& Qeq_bool (total (lookup 0 chances) (values d)) 1
  end.

Fixpoint distinct_rows (rows : list (list N)) : bool :=
  match rows with
  | [] => true
  | row :: rest => if in_dec (list_eq_dec N.eq_dec) row rest then false else distinct_rows rest
  end.

Definition check_event (e : event) : bool :=
  distinct (scope e) &&&
  match e with
  | Table xs rows => distinct_rows rows &&& forallb (fun row => (length row =? length xs)%nat) rows
  | _ => true
  end.

Lemma check_event_sound e : check_event e = true -> well_formed e.
Proof.
  intros [?%distinct_sound passes]%both. split; [easy|]. destruct e as [|xs rows|]; try easy.
  apply both in passes as [different lengths]. rewrite forallb_forall in lengths. split.
  - clear - different. induction rows; constructor; simpl in different; destruct in_dec; auto; easy.
  - now intros row ?%lengths%Nat.eqb_eq.
Qed.

Definition check_instance (I : instance) : bool :=
  forallb check_distribution (variables I) &&& forallb check_event (bad I).

Lemma check_instance_sound I : check_instance I = true -> valid I.
Proof.
  intros [laws events]%both. rewrite forallb_forall in laws, events. split; intros i; unfold law; apply entry_cases.
  - apply uniform_is_distribution.
  - intros [n|chances] passes%laws; [apply uniform_is_distribution|].
    apply both in passes as [signs one%Qeq_bool_iff]. rewrite forallb_forall in signs. split.
    + intros c. cbn [mass]. apply entry_cases; [lra | now intros x ?%signs%Qle_bool_iff].
    + rewrite <- one, total_spec. apply sum_ext. intros. now rewrite lookup_spec.
  - now apply check_event_sound.
  - auto using check_event_sound.
Qed.

Section Instance.
  Variable I : instance.
  Let number := entry (Table [] []) (bad I).

  Definition instance_chance : N -> Q :=
    let laws := lookup (Uniform 1) (variables I) in
    lookup 0 (map (fun e => total (case_mass laws) (cases laws e)) (bad I)).

  Definition sharing_cliques : N -> list (list N) :=
    let event := lookup (Table [] []) (bad I) in
    let events_on := partners (flat_map (fun v => map (fun x => (x, v)) (scope (event v))) (below (size (bad I)))) in
    remember (size (bad I)) (fun v => map events_on (scope (event v))).

  Definition disagreeing_cliques : N -> list (list N) :=
    let event := lookup (Table [] []) (bad I) in
    let sharing := sharing_cliques in
    remember (size (bad I)) (fun v =>
      let e := event v in singletons (filter (fun u => disagree e (event u)) (concat (sharing v)))).

  Lemma instance_chance_spec related v : valid I -> instance_chance v == probability (dependency related I) v.
  Proof.
    intros [laws formed]. cbn [probability dependency]. rewrite probability_by_cases by easy.
    unfold instance_chance. rewrite lookup_spec. unfold entry at 1.
    rewrite (map_nth (fun e => total _ (cases _ e)) (bad I) (Table [] [])), total_spec.
    fold (entry (Table [] []) (bad I) v). fold number.
    replace (cases _ (number v)) with (cases (law I) (number v))
      by (destruct (number v) as [| |[|]]; cbn [cases]; now rewrite ?lookup_spec).
    apply sum_ext. intros pairs _. unfold case_mass. induction pairs as [|? ? IH]; simpl; now rewrite ?IH, ?lookup_spec.
  Qed.

  Lemma sharing_cliques_spec : exists events_on, (forall v, sharing_cliques v = map events_on (scope (number v))) /\
    forall x u, In u (events_on x) <-> In x (scope (number u)).
  Proof.
    eexists. split; [intros v; unfold sharing_cliques; rewrite remember_spec, lookup_spec; reflexivity|].
    intros x u. rewrite partners_spec, in_flat_map. setoid_rewrite in_map_iff. split.
    - intros (v & _ & y & [= -> ->] & inside). now rewrite lookup_spec in inside.
    - intros inside. exists u. rewrite lookup_spec. split; [|eauto]. apply in_below, N.nle_gt. intros ?.
      unfold number in inside. now rewrite entry_beyond in inside.
  Qed.

  Lemma sharing_neighbors v u : share (number v) (number u) = member (concat (sharing_cliques v)) u.
  Proof.
    destruct sharing_cliques_spec as (events_on & -> & spec). apply eq_true_iff_eq.
    rewrite share_spec, member_spec, <- flat_map_concat_map, in_flat_map. now setoid_rewrite spec.
  Qed.

  Lemma share_symmetric e f : share e f = share f e.
  Proof. apply eq_true_iff_eq. rewrite !share_spec. split; intros (x & ? & ?); eauto. Qed.

  Lemma disagree_symmetric e f : disagree e f = disagree f e.
  Proof.
    destruct e, f; try apply share_symmetric. apply eq_true_iff_eq. rewrite !disagree_spec.
    split; intros (x & y & ? & ? & ? & ?); exists y, x; auto.
  Qed.

  Lemma disagree_shares e f : disagree e f = true -> share e f = true.
  Proof.
    destruct e, f; try easy. intros (x & y & ?%(in_map fst) & ?%(in_map fst) & same & _)%disagree_spec.
    apply share_spec. exists (fst x). split; [|rewrite same]; easy.
  Qed.

  Lemma sharing_described :
    check_instance I = true -> describes (dependency share I) sharing_cliques instance_chance.
  Proof.
    intros ?%check_instance_sound. repeat split; auto using instance_chance_spec.
    - intros u v. apply share_symmetric.
    - apply sharing_neighbors.
    - destruct sharing_cliques_spec as (events_on & listed & spec). intros v K. rewrite listed.
      intros (x & <- & _)%in_map_iff a b ?%spec ?%spec _. apply share_spec. eauto.
  Qed.

  Lemma disagreeing_described :
    check_instance I = true -> describes (dependency disagree I) disagreeing_cliques instance_chance.
  Proof.
    intros ?%check_instance_sound. repeat split; auto using instance_chance_spec; unfold disagreeing_cliques.
    - intros u v. apply disagree_symmetric.
    - intros v u. rewrite remember_spec, concat_singletons, member_filter, <- sharing_neighbors, !lookup_spec.
      cbn [adjacent dependency]. fold number. generalize (disagree_shares (number v) (number u)).
      destruct (disagree _ _), (share _ _); intuition.
    - intros v K. rewrite remember_spec. intros ? a b ? ? []. eapply in_singletons; eauto.
  Qed.

  Definition share_model : model (dependency share I) := {| faithful := sharing_described |}.
  Definition disagree_model : model (dependency disagree I) := {| faithful := disagreeing_described |}.

  Theorem share_solvable : check_instance I = true -> shearer_holds (dependency share I) -> solvable I.
  Proof.
    intros ?%check_instance_sound. apply shearer_solves; [easy | apply share_separates |].
    intros u v. apply share_symmetric.
  Qed.

  Theorem disagree_solvable : check_instance I = true -> shearer_holds (dependency disagree I) -> solvable I.
  Proof.
    intros ?%check_instance_sound. apply shearer_solves; [easy | apply disagree_separates |].
    intros u v. apply disagree_symmetric.
  Qed.

  Definition check_solution (l : list N) : bool :=
    let a := lookup 0%N l in
    let laws := lookup (Uniform 1) (variables I) in
    (size l =? size (variables I))%N &&& forallb (fun x => less 0 (mass (laws x) (a x))) (below (size l)) &&&
    forallb (fun e => negb (occurs e a)) (bad I).

  Theorem solution_sound l : check_solution l = true -> solves I (listed l).
  Proof.
    intros [[same%N.eqb_eq possible]%both avoided]%both. rewrite forallb_forall in possible, avoided. split.
    - intros x. destruct (N.lt_ge_cases x (size l)) as [inside%in_below%possible%less_sound|].
      + now rewrite !lookup_spec in inside.
      + unfold law, listed. now rewrite !entry_beyond by lia.
    - intros e <-%avoided%negb_true_iff. apply occurs_local. intros. now rewrite lookup_spec.
  Qed.

  (** Events of probability 0 take no part in a criterion, and no solution meets them. *)
  Definition check_impossible (events : list event) : bool :=
    let laws := lookup (Uniform 1) (variables I) in
    let is_null pair := Qle_bool (mass (laws (fst pair)) (snd pair)) 0 in
    forallb (fun e => check_event e &&& forallb (existsb is_null) (cases laws e)) events.

  Theorem impossible_sound events : check_impossible events = true ->
    forall a, solves I a -> solves {| variables := variables I; bad := bad I ++ events |} a.
  Proof.
    unfold check_impossible. rewrite forallb_forall. intros passes a [possible avoided]. split; [easy|].
    intros e [|[formed%check_event_sound null]%passes%both]%in_app_or; [auto|]. rewrite forallb_forall in null.
    pose proof (occurs_by_cases (lookup (Uniform 1) (variables I)) e a formed) as by_cases.
    rewrite sum_zero in by_cases.
    - destruct (occurs e a); [|easy]. enough (1 == 0) by easy. apply by_cases. intros x _.
      rewrite lookup_spec. apply possible.
    - intros pairs (pair & inside & zero%Qle_bool_iff)%null%existsb_exists. destruct (matches pairs a) eqn:all; [|easy].
      rewrite matches_spec in all. rewrite <- (all _ inside), lookup_spec in zero.
      specialize (possible (fst pair)). unfold law in possible. lra.
  Qed.
End Instance.

Theorem some_solution (P R : assignment -> Prop) : (forall a, P a -> R a) -> (exists a, P a) -> exists a, R a.
Proof. intros H [a ?]. eauto. Qed.

(** ** Formulas and colorings *)

Lemma uniform_range n k events a x :
  solves {| variables := copies n (Uniform k); bad := events |} a -> (a x < Npos k)%N.
Proof.
  intros [possible _]. generalize (possible x). unfold law.
  apply entry_cases; [|intros d ->%repeat_spec]; cbn [mass]; destruct (_ <? _)%N eqn:small; try easy;
    apply N.ltb_lt in small; lia.
Qed.

Lemma some_failure {A} (f : A -> bool) l : forallb f l = false -> exists x, In x l /\ f x = false.
Proof. induction l; simpl; [easy|]. intros [|(x & ? & ?)%IHl]%andb_false_iff; eauto. Qed.

Theorem formula_solved n clauses : forall a, solves (of_formula n clauses) a -> satisfies clauses a.
Proof.
  intros a solution clause inside. eapply in_map, solution in inside.
  apply some_failure in inside as (? & (literal & <- & ?)%in_map_iff & differs%N.eqb_neq).
  exists literal. split; [easy|]. apply (uniform_range _ _ _ _ (variable_of literal)) in solution.
  cbn [fst snd] in differs. destruct (0 <? literal)%Z; lia.
Qed.

Theorem hypergraph_solved n colors edges :
  forall a, solves (of_hypergraph n colors edges) a -> colors_properly colors edges a.
Proof.
  intros a solution. split; [intros v; eapply uniform_range, solution|].
  intros edge inside%(in_map AllEqual)%solution. apply some_failure in inside as (u & ? & ?%N.eqb_neq).
  exists u, (hd 0%N edge). destruct edge; simpl; auto.
Qed.

(** Proves that a checker returns true. The kernel does the computation, at [Qed]. *)
Ltac by_computing := vm_cast_no_check (eq_refl true).

(** ** Short ways to write a witness. Nothing need be proved of them. *)

Definition over (denominator : positive) (numerators : list Z) : list Q := map (fun n => n # denominator) numerators.
Definition odds (one : Z) (numerators : list Z) : list Q := map (fun x => x # Z.to_pos (one - x)) numerators.
Definition row_of (v : N) (r : Z) (missing children : list N) (denominator : positive) : row :=
  Row v (r # denominator) missing children.
Definition rows_over (denominator : positive) : list (positive -> row) -> list row := map (fun r => r denominator).

(** Plans in postfix form, since Coq cannot read terms that are nested deeply. *)
Inductive step := Begin | Add (v : N) | Join.
Definition plans (steps : list step) : list plan :=
  fold_left (fun stack s => match s, stack with
                            | Begin, _ => Stop :: stack
                            | Add v, p :: rest => Remove v p :: rest
                            | Join, a :: b :: rest => Split a b :: rest
                            | _, _ => stack
                            end) steps [].
