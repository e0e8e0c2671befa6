(** Lower bounds from a strategy.

    A strategy is a relation [promised t v]: from the term [t] it promises the value [v]. It keeps
    its promises if each of them [leads], by a finite tree of moves with a counted step on every
    path, to promises that are worth as much in the mean. Bounded promises that are kept are true:
    as expected costs by [kept_promises_cost], and as chances to run for ever by
    [kept_promises_not_ast]. *)
From Coq Require Import Classical IndefiniteDescription Qminmax.
From Surely Require Import Prelude.

(** Finitely many properties that hold from some point on do so together. *)
Lemma eventually_all {A} (G : A -> nat -> Prop) (l : list A) :
  (forall a, In a l -> exists n, forall m, (n <= m)%nat -> G a m) ->
  exists n, forall a m, In a l -> (n <= m)%nat -> G a m.
Proof.
  induction l as [|a l IH]; intros H; [now exists O |].
  destruct (H a) as [n Hn]; [now left |]. destruct IH as [n' Hn']; [simpl in H; auto |].
  exists (n + n')%nat. intros b m [<- | Hb] Hm; [apply Hn | apply Hn']; (assumption || lia).
Qed.

(** * A value spread over the branches of a distribution *)

Fixpoint spread (P : term -> Q -> Prop) (d : dist) (v : Q) : Prop :=
  match d with
  | [] => v <= 0
  | (p, t) :: d' => exists w v', P t w /\ spread P d' v' /\ v <= p * w + v'
  end.

Lemma spread_le P d v v' : spread P d v -> v' <= v -> spread P d v'.
Proof.
  destruct d as [|[p t] d]; simpl; [lra |].
  intros (w & rest & Hw & Hrest & Hv) Hle. exists w, rest. repeat split; (assumption || lra).
Qed.

Lemma spread_app P d d' : forall v, spread P (d ++ d') v ->
  exists w w', spread P d w /\ spread P d' w' /\ v <= w + w'.
Proof.
  induction d as [|[p t] d IH]; simpl; intros v H.
  - exists 0, v. repeat split; (assumption || lra).
  - destruct H as (x & rest & Hx & (w & w' & Hw & Hw' & Hrest)%IH & Hv).
    exists (p * x + w), w'. repeat split; [| assumption | lra].
    exists x, w. repeat split; (assumption || lra).
Qed.

Lemma spread_map P g d : forall v, spread (fun t => P (g t)) d v -> spread P (map_dist g d) v.
Proof.
  induction d as [|[p t] d IH]; simpl; intros v H; [assumption |].
  destruct H as (w & rest & Hw & Hrest & Hv). eauto 6.
Qed.

(** Equal terms can share the largest of their values. *)
Lemma spread_function P d : (forall p t, In (p, t) d -> 0 < p) -> forall v, spread P d v ->
  exists F, (forall p t, In (p, t) d -> P t (F t)) /\ v <= expect d F.
Proof.
  unfold expect. induction d as [|[p t] d IH]; intros Hpos v H; [now exists (fun _ => 0) |].
  destruct H as (w & rest & Hw & Hrest & Hv).
  destruct (IH (fun q u H => Hpos q u (or_intror H)) rest Hrest) as (F & HF & Hle).
  pose proof (Hpos p t (or_introl eq_refl)) as Hp.
  destruct (classic (P t (F t) /\ w <= F t)) as [[Ht Hlarger] | Hsmaller].
  - exists F. split; [intros q u [[= <- <-] | Hu]; eauto | simpl; nra].
  - exists (fun u => if term_eqb u t then w else F u). split.
    + intros q u Hu. destruct (term_eqb u t) eqn:E; [now apply term_eqb_eq in E as -> |].
      destruct Hu as [[= <- <-] | Hu]; [now rewrite term_eqb_refl in E | eauto].
    + simpl. rewrite term_eqb_refl. apply (Qle_trans _ _ _ Hv), Qplus_le_r, (Qle_trans _ _ _ Hle).
      apply sum_le. intros [q u] Hu. simpl. apply Qmult_le_l; [apply (Hpos q u); now right |].
      destruct (term_eqb u t) eqn:E; [| lra]. apply term_eqb_eq in E as ->.
      apply Qnot_lt_le. intros Hlt. apply Hsmaller. split; [eauto | lra].
Qed.

Section Strategies.
Variable R : system.
Hypothesis Hwf : wf_system R.

(** The flag says whether a counted step has been made. *)
Inductive leads (price : rule -> Q) (promised : term -> Q -> Prop) : bool -> term -> Q -> Prop :=
| leads_nothing b t v : v <= 0 -> leads price promised b t v
| leads_promised t v w : promised t w -> v <= w -> leads price promised true t v
| leads_move b t v i d F : move R t i d ->
    (forall p u, In (p, u) d -> leads price promised (negb (is_free (rule_at R i)) || b) u (F u)) ->
    v <= price (rule_at R i) + expect d F -> leads price promised b t v.

Definition kept (price : rule -> Q) (promised : term -> Q -> Prop) (limit : Q) : Prop :=
  forall t v, promised t v -> v <= limit /\ leads price promised false t v.

Definition no_price (r : rule) : Q := 0.

Lemma leads_le price promised b t v w :
  leads price promised b t w -> v <= w -> leads price promised b t v.
Proof using.
  intros [| ? ? ? Hw | ? ? ? i d F Hm HF] Hle.
  - apply leads_nothing. lra.
  - apply (leads_promised _ _ _ _ _ Hw). lra.
  - apply (leads_move _ _ _ _ _ i d F Hm HF). lra.
Qed.

Lemma leads_spread price promised b t v i d : move R t i d ->
  spread (leads price promised (negb (is_free (rule_at R i)) || b)) d v ->
  leads price promised b t (price (rule_at R i) + v).
Proof using Hwf.
  intros Hm (F & HF & Hv)%spread_function; [| apply (move_dist R Hwf t i d Hm)].
  apply (leads_move _ _ _ _ _ i d F Hm HF). lra.
Qed.

(** * Expected costs *)

Definition attains (t : term) (v : Q) : Prop := exists n, v <= worst_cost R unit_price n t.

Lemma attains_nothing t v : v <= 0 -> attains t v.
Proof using. now exists O. Qed.

Lemma attains_move t v i d F : move R t i d -> (forall p u, In (p, u) d -> attains u (F u)) ->
  v <= unit_price (rule_at R i) + expect d F -> attains t v.
Proof using Hwf.
  intros Hm HF Hv.
  destruct (eventually_all (fun b n => F (snd b) <= worst_cost R unit_price n (snd b)) d) as [n Hn].
  { intros [p u] [n Hn]%HF. exists n. intros m Hle.
    apply (Qle_trans _ _ _ Hn), worst_cost_mono; assumption. }
  exists (S n). eapply Qle_trans; [| apply (worst_cost_move R Hwf), Hm].
  apply (Qle_trans _ _ _ Hv), Qplus_le_r, expect_le; [eauto using move_dist |].
  intros p u Hu. now apply (Hn (p, u)).
Qed.

(** A [share] of each counted step goes to the promise and the rest to a [reserve], which after
    enough steps covers any promise that is still open. *)
Lemma kept_promises_share promised limit share : kept unit_price promised limit -> 0 < share < 1 ->
  forall k b t v, leads unit_price promised b t v -> forall reserve, 0 <= reserve ->
  share * limit <= reserve + (1 - share) * (Q_of_nat k + 1 - indicator b) ->
  attains t (share * v - reserve).
Proof using Hwf.
  intros Hkept Hshare k. induction k as [k IHk] using lt_wf_ind.
  induction 1 as [b t v Hv | t v w [Hlimit Hw]%Hkept Hv | b t v i d F Hm _ IH Hv];
    intros reserve Hreserve Hcovered.
  - apply attains_nothing. nra.
  - simpl in Hcovered. destruct k as [|k].
    + change (Q_of_nat 0) with 0 in Hcovered. apply attains_nothing. nra.
    + rewrite Q_of_nat_S in Hcovered.
      apply (IHk k (le_n _) false); [eauto using leads_le | assumption | simpl; lra].
  - set (saved := reserve + (1 - share) * unit_price (rule_at R i)).
    apply (attains_move _ _ i d (fun u => share * F u + - saved) Hm).
    + intros p u Hu. apply (IH p u Hu); unfold saved, unit_price;
        destruct (is_free _), b; simpl in *; lra.
    + rewrite expect_plus, expect_scale, expect_const by eauto using move_dist. unfold saved. nra.
Qed.

Theorem kept_promises_cost promised limit t v q : kept unit_price promised limit ->
  leads unit_price promised true t v -> q < v -> attains t q.
Proof using Hwf.
  intros Hkept Hv Hq. destruct (Qlt_le_dec 0 q) as [Hpos |]; [| now apply attains_nothing].
  assert (Hshare : 0 < q / v < 1) by (split; [apply Qlt_shift_div_l | apply Qlt_shift_div_r]; lra).
  destruct (archimedes (q / v * limit) (1 - q / v)) as [k Hk]; [lra |].
  destruct (kept_promises_share _ _ _ Hkept Hshare k _ _ _ Hv 0) as [n Hn]; [lra | simpl; lra |].
  exists n. rewrite Qmult_comm, Qmult_div_r in Hn; lra.
Qed.

(** * Infinite runs *)

Lemma prob_counted_nonneg sch n : forall k h t, 0 <= prob_counted R sch k n h t.
Proof using Hwf.
  induction n as [|n IH]; intros [|k] h t; simpl; try lra.
  pose proof (pick_legal R sch h t) as Hstep. destruct (pick R sch h t) as [[c d] |]; [| lra].
  apply step_move in Hstep as (i & Hd%move_dist & _); [| assumption].
  rewrite <- (expect_const d 0 Hd), <- mean_expect. apply mean_le.
  intros p u Hu. split; [apply (proj1 Hd p u Hu) | auto].
Qed.

(** A scheduler may keep a memory, which it updates from the term that each step leads to. *)
Lemma scheduler_with_memory {X} (wanted : X -> term -> nat -> dist -> (term -> X) -> Prop) first :
  (forall x t i d next, wanted x t i d next -> move R t i d) ->
  exists sch (memory : history -> term -> X), (forall t, memory [] t = first) /\
    forall x t, (exists i d next, wanted x t i d next) ->
    exists i d next, wanted x t i d next /\ forall h, memory h t = x ->
      pick R sch h t = Some (cost (rule_at R i), d) /\ forall j u, memory ((t, j) :: h) u = next u.
Proof using.
  intros Hlegal.
  destruct (functional_choice (fun (a : X * term) (b : option (Q * dist) * (term -> X)) =>
    match fst b with Some (c, d) => step R (snd a) c d | None => normal_form R (snd a) end /\
    ((exists i d next, wanted (fst a) (snd a) i d next) ->
     exists i d, wanted (fst a) (snd a) i d (snd b) /\ fst b = Some (cost (rule_at R i), d))))
    as [choose Hchoose].
  { intros [x t]. simpl.
    destruct (classic (exists i d next, wanted x t i d next)) as [(i & d & next & H) | Hnone].
    - exists (Some (cost (rule_at R i), d), next). simpl. split; eauto using move_step.
    - destruct (is_normal R t) eqn:E.
      + exists (None, fun _ => x). split; [now apply is_normal_iff | tauto].
      + apply progress in E as (i & d & Hm). exists (Some (cost (rule_at R i), d), fun _ => x).
        split; [now apply move_step | tauto]. }
  set (memory := fix memory (h : history) (t : term) : X :=
    match h with [] => first | (s, _) :: h' => snd (choose (memory h' s, s)) t end).
  exists {| pick h t := fst (choose (memory h t, t));
            pick_legal h t := proj1 (Hchoose (memory h t, t)) |}, memory.
  split; [reflexivity |]. intros x t Hsome.
  destruct (proj2 (Hchoose (x, t)) Hsome) as (i & d & Hwanted & Hpick).
  exists i, d, (snd (choose (x, t))). split; [assumption |]. now intros h <-.
Qed.

Section Chances.
Variable promised : term -> Q -> Prop.
Hypothesis Hkept : kept no_price promised 1.

Lemma leads_at_most_one b t v : leads no_price promised b t v -> v <= 1.
Proof using Hwf Hkept.
  induction 1 as [| t v w [Hw _]%Hkept | b t v i d F Hd%(move_dist R Hwf) _ IH Hv]; [lra.. |].
  pose proof (expect_at_most d F 1 Hd IH). unfold no_price in Hv. lra.
Qed.

(** As [leads], with a bound on the number of steps up to the first counted one. *)
Fixpoint leads_within (n : nat) (t : term) (v : Q) : Prop :=
  v <= 0 \/ match n with
  | O => False
  | S n' => exists i d F, move R t i d /\ v <= expect d F /\ forall p u, In (p, u) d ->
      if is_free (rule_at R i) then leads_within n' u (F u) else leads no_price promised true u (F u)
  end.

Lemma leads_eventually_within b t v : leads no_price promised b t v ->
  exists n, forall m, (n <= m)%nat -> leads_within m t v.
Proof using Hkept.
  assert (Hfrom : forall b, (b = true -> forall t v, leads no_price promised false t v ->
                               exists n, forall m, (n <= m)%nat -> leads_within m t v) ->
    forall t v, leads no_price promised b t v ->
                exists n, forall m, (n <= m)%nat -> leads_within m t v).
  { clear b t v. intros b Hfalse t v H.
    induction H as [b t v Hv | t v w [_ Hw]%Hkept Hv | b t v i d F Hm HF IH Hv].
    - exists O. intros [|m] _; now left.
    - eauto using leads_le.
    - unfold no_price in Hv. rewrite Qplus_0_l in Hv. destruct (is_free (rule_at R i)) eqn:E.
      + destruct (eventually_all (fun a m => leads_within m (snd a) (F (snd a))) d) as [n Hn].
        { intros [p u] Hu. exact (IH p u Hu Hfalse). }
        exists (S n). intros [|m] Hle; [lia |]. right. exists i, d, F. rewrite E.
        repeat split; [assumption.. |]. intros p u Hu. apply (Hn (p, u)); [assumption | lia].
      + exists 1%nat. intros [|m] Hle; [lia |]. right. exists i, d, F. now rewrite E. }
  apply Hfrom. intros _. now apply Hfrom.
Qed.

(** The memory is a value to keep, and a bound that each free step lowers. *)
Let sound (x : nat * Q) (t : term) : Prop := leads_within (fst x) t (snd x).
Let wanted (x : nat * Q) t i d (next : term -> nat * Q) : Prop :=
  move R t i d /\ snd x <= expect d (fun u => snd (next u)) /\ forall p u, In (p, u) d ->
    sound (next u) u /\ (is_free (rule_at R i) = true -> (fst (next u) < fst x)%nat).

Lemma leads_within_at_most_one n : forall t v, leads_within n t v -> v <= 1.
Proof using Hwf Hkept.
  induction n as [|n IH]; intros t v [Hv | H]; try (lra || easy).
  destruct H as (i & d & F & Hd%(move_dist R Hwf) & Hv & HF).
  apply (Qle_trans _ _ _ Hv), expect_at_most; [assumption |]. intros p u Hu%HF.
  destruct (is_free _); eauto using leads_at_most_one.
Qed.

Lemma sound_has_move x t : sound x t -> 0 < snd x -> exists i d next, wanted x t i d next.
Proof using Hkept.
  destruct x as [[|n] v]; simpl; intros [Hv | H] Hpos; try (simpl in *; lra || easy).
  destruct H as (i & d & F & Hm & Hv & HF). exists i, d. unfold wanted.
  destruct (is_free (rule_at R i)).
  - exists (fun u => (n, F u)). repeat split; [assumption.. | exact (HF _ _ H) | auto].
  - destruct (eventually_all (fun a m => leads_within m (snd a) (F (snd a))) d) as [m Hall].
    { intros [p u] Hu%HF. eauto using leads_eventually_within. }
    exists (fun u => (m, F u)). repeat split; [assumption.. | now apply (Hall (p, u)) | easy].
Qed.

Lemma kept_promises_chance t v : leads no_price promised true t v ->
  exists sch, forall k, exists n, v <= prob_counted R sch k n [] t.
Proof using Hwf Hkept.
  intros [n0 Hfirst]%leads_eventually_within.
  destruct (scheduler_with_memory wanted (n0, v)) as (sch & memory & Hstart & Hfollows).
  { now intros x u i d next [Hm _]. }
  enough (Hall : forall k x u, sound x u -> exists n, forall m, (n <= m)%nat ->
            forall h, memory h u = x -> snd x <= prob_counted R sch k m h u).
  { exists sch. intros k. destruct (Hall k (n0, v) t (Hfirst n0 (le_n _))) as [n Hn].
    exists n. now apply Hn. }
  induction k as [|k IHk].
  { intros x u Hx%leads_within_at_most_one. exists O. now intros [|m]. }
  induction x as [x IHx] using (well_founded_ind (well_founded_ltof _ fst)). intros u Hx.
  destruct (Qlt_le_dec 0 (snd x)) as [Hpos | Hnone].
  2: { exists O. intros m _ h _. apply (Qle_trans _ _ _ Hnone), prob_counted_nonneg. }
  destruct (Hfollows x u (sound_has_move x u Hx Hpos))
    as (i & d & next & (Hm & Hv & Hnext) & Hpick).
  destruct (eventually_all (fun a m => forall h, memory h (snd a) = next (snd a) ->
    snd (next (snd a)) <= prob_counted R sch (if is_free (rule_at R i) then S k else k) m h (snd a))
    d) as [n Hn].
  { intros [p w] [Hsound Hlower]%Hnext. unfold ltof in IHx. destruct (is_free _); auto. }
  exists (S n). intros [|m] Hle h [E Hmemory]%Hpick; [lia |]. cbn [prob_counted]. rewrite E.
  apply (Qle_trans _ _ _ Hv). rewrite <- mean_expect. apply mean_le. intros p w Hw.
  split; [apply (proj1 (move_dist R Hwf _ _ _ Hm) p w Hw) |].
  intros j. apply (Hn (p, w)); [assumption | lia | apply Hmemory].
Qed.

Theorem kept_promises_not_ast t v :
  start_term R t -> leads no_price promised true t v -> 0 < v -> holds R NonAST.
Proof using Hwf Hkept.
  intros Hstart [sch Hsch]%kept_promises_chance Hv Hast.
  destruct (Hast t sch (v * (1 # 2)) Hstart) as [k Hk]; [lra |].
  destruct (Hsch k) as [n Hn]. specialize (Hk n). lra.
Qed.
End Chances.
End Strategies.
